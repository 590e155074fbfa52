// Takes the place of Brian2's file. With one delay a spike is queued once, not for each synapse.
// The order of delivery is Brian2's: by the time of the spike, its cell, and then the synapse.
#pragma once
#include "brianlib/spikequeue.h"
#include "by_target.h"

void _refuse_delay(double seconds);

// The value, or else the zero that changes no bit of a number from which it is subtracted.
inline double _only_if(bool condition, double value)
{
    uint64_t bits;
    std::memcpy(&bits, &value, 8);
    bits &= -uint64_t(condition);
    std::memcpy(&value, &bits, 8);
    return value;
}

class SynapticPathway {
public:
    // The synapses first to last, or those at these places of a list. None occurs twice.
    struct Batch {
        const int32_t* list;
        int first, last;
        size_t operator[](int place) const { return list ? list[place] : place; }
    };
    std::vector<int>& sources;
    int64_t reached = 0;  // How many synapses spikes have reached in this run.

    SynapticPathway(std::vector<int>& sources, int start, int stop)
        : sources(sources), start(start), cells(stop - start) {}

    // Called before each run, as synapses, delays and the time step may have changed.
    template <class Real>
    __attribute__((noinline))
    void prepare(int, int, const Real* seconds, int delay_count, const int32_t*, int count, double dt)
    {
        const auto steps = [dt](double delay) { return int(delay / dt + 0.5); };
        Real least = delay_count ? seconds[0] : 0, most = least;
        for (int n = 0; n < delay_count; n++) {
            if (!(seconds[n] > -1.5 * dt && seconds[n] < 1e9 * dt))
                _refuse_delay(seconds[n]);
            least = std::min(least, seconds[n]), most = std::max(most, seconds[n]);
        }
        spelt_out().prepare(&most, 1, nullptr, 0, dt);
        delays.resize(steps(least) == steps(most) ? 0 : count);
        spiked.resize(delays.empty() ? steps(most) + 1 : 1);
        step = reached = arriving = 0;

        rows.assign(cells + 1, 0);
        for (const int source : sources)
            rows[source - start]++;
        for (int cell = 0; cell < cells; cell++)
            rows[cell + 1] += rows[cell];
        order.resize(std::is_sorted(sources.begin(), sources.end()) ? 0 : count);
        for (int n = count; n--;) {
            const int place = --rows[sources[n] - start];
            if (!order.empty())
                order[place] = n;
            if (!delays.empty())
                delays[place] = steps(seconds[n]);
        }
    }

    void advance()
    {
        synapses.advance(), spiked[arriving].clear(), step++;
        arriving = arriving + 1 < spiked.size() ? arriving + 1 : 0;
    }

    __attribute__((noinline)) void push(const int32_t* spikes, int count)
    {
        const int now = synapses.offset, size = synapses.queue.size();
        for (int n = 0; n < count; n++) {
            const int32_t cell = spikes[n] - start;
            if (cell < 0 || cell >= cells)
                continue;
            const Batch row = row_of(cell);
            if (!delays.empty())
                for (int place = row.first; place < row.last; place++) {
                    const int slot = now + delays[place];
                    synapses.queue[slot < size ? slot : slot - size].push_back(row[place]);
                }
            else if (row.first < row.last)
                spiked[(arriving ? arriving : spiked.size()) - 1].push_back(cell);
        }
    }

    // The synapses that spikes reach in this step.
    __attribute__((noinline)) const std::vector<Batch>& due()
    {
        const std::vector<int32_t>& listed = *synapses.peek();
        // A spike of an earlier run may have had another delay, and so arrive with a later one.
        const int count = listed.size(), together = step > synapses.queue.size() ? count : 1;
        batches.clear();
        for (int first = 0; first < count; first += together)
            batches.push_back({listed.data(), first, first + together});
        for (const int32_t cell : spiked[arriving])
            batches.push_back(row_of(cell));
        for (const Batch& batch : batches)
            reached += batch.last - batch.first;
        return batches;
    }

    // Follow the synapses to their new places.
    __attribute__((noinline, cold)) void renumber(const std::vector<int32_t>& places)
    {
        ::renumber(order.data(), order.size(), places);
        if (order.empty())
            order = places;
        for (std::vector<int32_t>& slot : synapses.queue)
            ::renumber(slot.data(), slot.size(), places);
    }

    // Brian2's own queue, with all spikes in transit moved into it, for checkpoints and new runs.
    __attribute__((noinline)) CSpikeQueue& spelt_out()
    {
        for (size_t ahead = 0; ahead < spiked.size(); ahead++) {
            std::vector<int32_t>& senders = spiked[(arriving + ahead) % spiked.size()];
            for (const int32_t cell : senders)
                for (Batch row = row_of(cell); row.first < row.last; row.first++)
                    synapses.queue[(synapses.offset + ahead) % synapses.queue.size()].push_back(row[row.first]);
            senders.clear();
        }
        return synapses;
    }

    std::vector<int32_t>* peek() { return spelt_out().peek(); }  // For Brian2's own template.

private:
    Batch row_of(int cell) const { return {order.empty() ? nullptr : order.data(), rows[cell], rows[cell + 1]}; }

    const int start, cells;
    std::vector<int32_t> order, rows;  // The synapses by cell, unless they lie so, and each cell's first.
    std::vector<int32_t> delays;       // In steps and in that order, unless all are equal.
    CSpikeQueue synapses{0, 0};        // Rings of what arrives in each step: single synapses,
    std::vector<std::vector<int32_t>> spiked;  // and cells whose synapses have one delay.
    size_t step = 0, arriving = 0;  // The latter is this step's place in `spiked`.
    std::vector<Batch> batches;
};
