// Store the end of a run, and go on from it. codegen/checkpoint.py lists what there is to store.
//
// A continued run sets its network up as the first did, with its own parameters. An array that the
// first run changed is then put back, and any other keeps its new values. If both have changed it,
// one would be lost, and the run is refused. To tell, each array is stored with a digest of the
// values that it started from.
#pragma once
#include <string>

#include "objects.h"
#include "program.h"

namespace state {

// The file is a Header, and then for each array or queue a Record, its name and its bytes.
const uint64_t version = 1;

struct Header {
    uint64_t version, checksum;  // The checksum covers all that follows it.
    double t, dt;
    int64_t network_seed, setup_seed, noise_seed;  // For Python, the set-up in C++, and the run.
};

enum Role {
    plain,     // Stored if the run has changed it.
    evolving,  // Always stored.
    events,    // The cells that fired last. Brian2 clears them after a phase, which assigns nothing.
    noise,     // Random 64-bit integers that seed noise. Another seed draws them anew.
    wiring,    // Only compared.
};

struct Record {
    uint64_t name_size, size, first_digest, is_wiring;
};

// `joins` names the array without which the network may have gained this one, as an electrode.
struct Array {
    const char *name, *joins;
    Role role;
    void* data;
    size_t size;
};

// What has become of an array over the phases of the program.
struct Noted : Array {
    uint64_t first_digest;  // Of what the set-up has assigned, before and between the phases.
    uint64_t last_digest;
    uint64_t parts_digest;  // Of the values that some elements were given since the last phase.
    bool has_changed;  // In any phase.
};

struct Queue {
    const char* name;
    SynapticPathway* pathway;
};

extern std::string start_folder;  // Where state.npy lies, or empty to start afresh.
extern bool is_kept;

static Header header;
static std::string stored;
static Noted* arrays;  // Both lists end with an entry that has no name.
static Queue* queues;
static double start = 0;
static bool has_new_seed = false;

template <class T>
Array array(const char* name, const char* joins, Role role, T* data, size_t count)
{
    return {name, joins, role, data, count * sizeof(T)};
}

inline uint64_t digest(const void* data, size_t size)
{
    uint64_t sum = size;
    for (size_t n = 0; 8 * n < size; n++) {
        uint64_t word = 0;
        std::memcpy(&word, (const char*)data + 8 * n, size - 8 * n < 8 ? size - 8 * n : 8);
        word += (n + 1) * 0x9e3779b97f4a7c15;
        word = (word ^ word >> 32) * 0xd6e8feb86659fd93;
        sum += word ^ word >> 32;
    }
    return sum;
}

inline void require(bool holds, const std::string& otherwise)
{
    if (!holds)
        program::fail(program::status_bad_input, "start_from: " + otherwise);
}

// The other elements hold what an earlier phase has computed, which is no initial value.
inline void note_parts(const void* target, const void* values, size_t size)
{
    for (Noted* each = arrays; each && each->name; each++)
        if (each->data == target && each->has_changed)
            each->parts_digest = 3 * each->parts_digest + digest(values, size);
}

// Called before and after each phase, with the arrays where they lie by then.
inline void note(const Array* now, size_t count, bool is_before)
{
    if (!is_kept && start_folder.empty())
        return;
    const bool is_first = !arrays;
    if (is_first)
        arrays = new Noted[count + 1]();
    for (size_t n = 0; n < count; n++) {
        Noted& each = arrays[n];
        (Array&)each = now[n];
        const uint64_t found = digest(each.data, each.size);
        const bool differs = is_first || found != each.last_digest;
        if (each.parts_digest)
            each.first_digest = 3 * each.first_digest + each.parts_digest;
        else if (differs && is_before && (is_first || each.role != events))
            each.first_digest = 3 * each.first_digest + found;
        each.has_changed |= differs && !is_before;
        each.last_digest = found;
        each.parts_digest = 0;
    }
}

// Writing

inline void append(const std::string& name, uint64_t first_digest, bool is_wiring, const void* data,
                   size_t size)
{
    const Record record = {name.size(), size, first_digest, is_wiring};
    stored.append((const char*)&record, sizeof record).append(name).append((const char*)data, size);
}

inline std::string generator_name(size_t n) { return "random numbers " + std::to_string(n); }

// Called as the last step ends, since some schedules deliver its spikes only in the next.
inline void take(double t)
{
    if (!is_kept)
        return;
    stored.assign(sizeof header, 0);
    for (const Noted* each = arrays; each->name; each++) {
        const bool is_needed = each->has_changed || (each->role != plain && each->role != wiring);
        append(each->name, each->first_digest, each->role == wiring, each->data, is_needed * each->size);
    }
    for (const Queue* each = queues; each->name; each++) {
        // For each step ahead, the number of synapses that a spike reaches then, and those.
        const CSpikeQueue& spikes = each->pathway->spelt_out();
        std::string steps;
        for (size_t step = 0; step < spikes.queue.size(); step++) {
            const std::vector<int32_t>& due = spikes.queue[(spikes.offset + step) % spikes.queue.size()];
            const int32_t count = due.size();
            steps.append((const char*)&count, 4).append((const char*)due.data(), 4 * due.size());
        }
        append(each->name, digest(&spikes.dt, sizeof(double)), false, steps.data(), steps.size());
    }
    for (size_t n = 0; n < brian::_random_generators.size(); n++) {
        const auto words = brian::_random_generators[n].state();
        append(generator_name(n), 0, false, &words, sizeof words);
    }
    // Over many pieces, the sum of their durations must not drift off the grid of steps.
    const double on_grid = std::round(t / header.dt) * header.dt, drift = std::fabs(t / on_grid - 1);
    header.t = 2e-15 < drift && drift < 1e-14 ? on_grid : t;
    std::memcpy(&stored[0], &header, sizeof header);
    header.checksum = digest(&stored[16], stored.size() - 16);
    std::memcpy(&stored[0], &header, sizeof header);
}

inline void save(const std::string& folder)
{
    program::write_npy(folder + "start.npy", "<f8", &start, 1);
    std::remove((folder + "state.npy").c_str());
    if (is_kept)
        program::write_npy(folder + "state.npy", "|u1", stored.data(), stored.size());
}

// Reading

inline std::string read_file(const std::string& path)
{
    std::string content;
    if (FILE* file = std::fopen(path.c_str(), "rb")) {
        char block[4096];
        while (const size_t size = std::fread(block, 1, sizeof block, file))
            content.append(block, size);
        std::fclose(file);
    }
    return content;
}

// Called before the set-up, which then draws from `seed` what it drew for the first run.
inline void open(int64_t& seed, int64_t network_seed, double dt)
{
    header = {version, 0, 0, dt, network_seed, seed, seed};
    if (start_folder.empty())
        return;
    const std::string path = start_folder + "/state.npy";
    stored = read_file(path).erase(0, 128);  // NumPy's header.
    require(stored.size() >= sizeof header, path + " is missing or damaged. A run writes it only "
                                                   "if it is told to keep its state.");
    Header first;
    std::memcpy(&first, stored.data(), sizeof first);
    require(first.version == version && first.checksum == digest(&stored[16], stored.size() - 16),
            path + " is damaged, or of a later format than this program reads.");
    require(first.network_seed == network_seed && first.dt == dt,
            path + " is the state of another network, made with another seed or dt.");
    has_new_seed = seed != first.noise_seed;
    seed = header.setup_seed = first.setup_seed;
    start = first.t;
}

// One record of the file. `next` moves on to the following one, and says if there was any.
struct Entry : Record {
    std::string name;
    const char* bytes = nullptr;
    size_t end = sizeof(Header);

    bool next()
    {
        if (stored.size() - end < sizeof(Record))
            return false;
        std::memcpy((Record*)this, &stored[end], sizeof(Record));
        const size_t at = end + sizeof(Record), left = stored.size() - at;
        require(name_size <= left && size <= left - name_size, "the state is damaged.");
        name.assign(stored, at, name_size);
        bytes = &stored[at + name_size];
        end = at + name_size + size;
        return true;
    }
    bool find(const std::string& wanted)
    {
        for (end = sizeof(Header); next();)
            if (name == wanted)
                return true;
        return false;
    }
};

inline void require_same_network(const std::string& changes)
{
    const std::string other = "the state is that of another network" + changes + ". ";
    for (Entry entry; entry.next();) {
        bool is_present = entry.name.find(' ') != std::string::npos;  // A generator or a queue.
        for (const Noted* each = arrays; each->name; each++)
            is_present |= entry.name == each->name;
        require(is_present || !(entry.is_wiring || entry.size),
                other + "It has " + entry.name + ", which this one lacks.");
    }
    for (const Noted* each = arrays; each->name; each++) {
        const std::string name = each->name;
        Entry entry;
        if (!entry.find(name))
            require(!entry.find(each->joins), other + "It lacks " + name + ".");
        else if (entry.is_wiring)
            require(entry.first_digest == each->first_digest,
                    other + "The size or wiring of " + name.substr(0, name.find('.')) + " differs.");
        else
            require(!entry.size || entry.size == each->size, other + "The size of " + name + " differs.");
    }
}

inline void restore_generators()
{
    for (size_t n = 0; n < brian::_random_generators.size(); n++) {
        Entry entry;
        brian::RandomGenerator::State words;
        if (!has_new_seed && entry.find(generator_name(n)) && entry.size == sizeof words) {
            std::memcpy(&words, entry.bytes, sizeof words);
            brian::_random_generators[n].restore(words);
        } else {  // With the time mixed in, a seed that was used before still gives new noise.
            const double key[] = {double(header.noise_seed), double(n), start};
            brian::_random_generators[n].seed(uint32_t(digest(key, sizeof key)));
        }
    }
}

inline void restore_arrays(const std::string& changes)
{
    std::string lost;
    for (const Noted* each = arrays; each->name; each++) {
        Entry entry;
        if (each->role == noise && has_new_seed)
            for (size_t n = 0; n < each->size / sizeof(int64_t); n++)
                ((int64_t*)each->data)[n] = std::ldexp(brian::_random_generators[0].rand(), 53);
        else if (entry.find(each->name) && entry.size) {
            if (entry.first_digest != each->first_digest)
                lost += (lost.empty() ? "" : ", ") + entry.name;
            std::memcpy(each->data, entry.bytes, entry.size);
        }
    }
    require(lost.empty(), "the stored state would override the new initial values of " + lost +
                          changes + ". Undo the change that sets them, or start afresh.");
}

inline void restore_queues()
{
    for (const Queue* each = queues; each->name; each++) {
        Entry entry;
        if (!entry.find(each->name))
            continue;
        CSpikeQueue& spikes = each->pathway->spelt_out();
        require(entry.first_digest == digest(&spikes.dt, sizeof(double)),
                "the state counts " + entry.name + " in another time step.");
        for (std::vector<int32_t>& due : spikes.queue)
            due.clear();
        spikes.offset = 0;
        for (size_t at = 0, step = 0; at + 4 <= entry.size; step++) {
            uint32_t count;
            std::memcpy(&count, entry.bytes + at, 4);
            require(count < (entry.size - at) / 4, "the state is damaged.");
            spikes.ensure_delay(step);
            spikes.queue[step].resize(count);
            std::copy(entry.bytes + at + 4, entry.bytes + at + 4 + 4 * size_t(count),
                      (char*)spikes.queue[step].data());
            at += 4 + 4 * size_t(count);
        }
    }
}

// Called just before the last run. If that goes on from a state, the clocks must move to `start`.
inline bool begin(Queue* all_queues, double trial_period)
{
    queues = all_queues;
    if (stored.empty())
        return false;
    const std::string changes = read_file(start_folder + "/changes.txt");
    require_same_network(changes);
    restore_generators();
    restore_arrays(changes);
    restore_queues();
    std::string().swap(stored);
    if (trial_period)
        start = std::ceil(start / trial_period - 1e-9) * trial_period;
    return true;
}

// A timed array that lasts for this run if it starts at 0, but not if it goes on, was made for the
// former. A shorter one holds its last value in either case.
inline void require_stimulus(const std::string& name, double end, double duration)
{
    const double margin = 1 - 1e-9;
    require(end < duration * margin || end >= (start + duration) * margin,
            "the timed array " + name + " ends at " + std::to_string(end) + " s, and would hold its "
            "last value from then on. Make it last until " + std::to_string(start + duration) + " s.");
}

// How many of a SpikeGeneratorGroup's spikes lie before `step`, or before it in its period.
inline int32_t spikes_before(int64_t step, int32_t period, const int32_t* steps, size_t count)
{
    return std::lower_bound(steps, steps + count, period > 0 ? step % period : step) - steps;
}

}  // namespace state
