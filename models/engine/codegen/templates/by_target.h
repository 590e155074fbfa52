// Synapses are made in the order of their sources, so those onto one cell lie far apart. Where a
// run mostly visits them by target, they are moved for the rest of it, and put back at its end.
// No cell's inputs change their order, and the variables are swapped in place.
#pragma once
#include "standard.h"

class ByTarget {
public:
    // The synapses first to last take turns among `width` cells: eight, or one for what is left.
    struct Strip {
        int first, last, width;
        const int32_t* cells;
    };
    std::vector<Strip> strips;  // None until the synapses are moved.
    double saving = 0;          // What that would have saved so far, in nanoseconds.

    // `swap` exchanges two synapses' other variables, and `renumber` tells whoever holds their numbers.
    ByTarget(std::vector<int32_t>& targets, bool are_targets_read, void (*swap)(int, int),
             void (*renumber)(const std::vector<int32_t>&))
        : targets(targets), origins(are_targets_read ? spare : targets), swap(swap), renumber(renumber)
    {
        all().push_back(this);
    }

    static ByTarget* of(const std::vector<int32_t>& targets)
    {
        for (ByTarget* each : all())
            if (&each->targets == &targets)
                return each;
        return nullptr;
    }

    // Called in each step. Moving there and back costs so many nanoseconds per synapse.
    void consider(double saved_in_pathways, double part_done, double cost)
    {
        const double saved = saving + saved_in_pathways, price = cost * targets.size();
        if (strips.empty() && saved > price / 10 && saved * (1 - part_done) > price * part_done)
            move();
    }

    static void put_all_back()
    {
        for (ByTarget* each : all()) {
            if (!each->strips.empty())
                each->put_back();
            each->saving = 0;
        }
    }

private:
    static std::vector<ByTarget*>& all()
    {
        static std::vector<ByTarget*> made;
        return made;
    }

    __attribute__((noinline, cold)) void move()
    {
        struct Inputs { int count, next, last, rest; };
        std::vector<Inputs> inputs;
        for (const size_t cell : targets)
            inputs.resize(std::max(inputs.size(), cell + 1)), inputs[cell].count++;
        for (cells.clear(); cells.size() < inputs.size();)
            cells.push_back(cells.size());
        std::sort(cells.begin(), cells.end(), [&](int a, int b) {
            return std::tie(inputs[b].count, a) < std::tie(inputs[a].count, b);  // The most first.
        });

        int first = 0;
        for (const size_t width : {8, 1})
            for (size_t rank = 0; rank + width <= cells.size(); rank += width) {
                const int depth = inputs[cells[rank + width - 1]].count, last = first + width * depth;
                for (size_t lane = 0; lane < width; lane++) {
                    Inputs& of = inputs[cells[rank + lane]];
                    of.count -= depth;
                    width == 1 ? of.rest = first : (of.last = last, of.next = first + lane);
                }
                if (depth)
                    strips.push_back({first, last, int(width), &cells[rank]});
                first = last;
            }

        origins = targets;
        for (int32_t& entry : origins) {
            Inputs& of = inputs[entry];
            entry = of.next < of.last ? (of.next += 8) - 8 : of.rest++;
        }
        permute(origins);
        for (size_t place = 0; place < spare.size(); place++)
            targets[place] = target_at(place);
    }

    __attribute__((noinline, cold)) void put_back()
    {
        permute(origins);
        for (size_t n = 0; n < targets.size(); n++)
            targets[n] = target_at(origins[n]);
        strips.clear(), spare.clear();
    }

    int32_t target_at(int place) const
    {
        const Strip* strip = strips.data();
        for (size_t left = strips.size(); left > 1; left -= left / 2)  // A search without branches.
            strip += left / 2 * (strip[left / 2].first <= place);
        return strip->cells[(place - strip->first) & (strip->width - 1)];
    }

    // Send each synapse to its entry in `places`, which then says where each has come from.
    // The places of a window take turns to send on what they hold, so their waits for memory overlap.
    void permute(std::vector<int32_t>& places)
    {
        renumber(places);
        for (int first = 0, size; (size = std::min<int>(places.size() - first, 64)); first += size) {
            int from[64];
            for (int n = 0; n < size; n++)
                from[n] = first + n;
            for (bool is_busy = true; is_busy;) {
                is_busy = false;
                for (int n = 0, to; n < size; n++)
                    if ((to = places[first + n]) >= 0) {
                        swap(first + n, to);
                        places[first + n] = places[to], places[to] = ~from[n];
                        from[n] = to < first + size ? from[to - first] : to;
                        is_busy = true;
                    }
            }
        }
        for (int32_t& entry : places)
            entry = ~entry;
    }

    // The strips tell the targets, so where nothing else reads those, the origins take their room.
    std::vector<int32_t> &targets, &origins, spare, cells;
    void (*const swap)(int, int);
    void (*const renumber)(const std::vector<int32_t>&);
};

inline void renumber(int32_t* synapses, size_t count, const std::vector<int32_t>& places)
{
    for (size_t n = 0; n < count; n++)
        if (size_t(synapses[n]) < places.size())  // A later run's monitor may name later synapses.
            synapses[n] = places[synapses[n]];
}
