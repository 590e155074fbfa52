// Turn the result files into tables for a spreadsheet, a row at a time.
#pragma once
#include "arrays.h"

namespace csv {

using arrays::Numbers;

inline Numbers result(const std::string& name)
{
    return Numbers(brian::results_dir + name + ".npy", "");
}

// In steps of dt. A run without trials has a period of 0.
struct Trials { double dt; int64_t period, length; };

class Table {
public:
    Table(const std::string& name, const std::string& headings, Trials trials)
        : output(brian::results_dir + name), trials(trials)
    {
        write((trials.period ? "trial,time_s" : "time_s") + headings);
    }

    // What happens between two trials is left out, as in a recording.
    void add(double time, const std::string& values)
    {
        if (!trials.period)
            return write(quantities::exactly(time) + values);
        const int64_t step = std::llround(time / trials.dt), within = step % trials.period;
        if (within < trials.length)
            write(std::to_string(step / trials.period) + "," + quantities::exactly(within * trials.dt) + values);
    }

private:
    void write(const std::string& line) { output.write((line + "\n").data(), line.size() + 1); }
    program::Output output;
    const Trials trials;
};

// One monitor's events. Its cells have the `numbers`, or if there are none, count from `first`.
struct Events {
    Numbers times, indices;
    int first;
    std::vector<int> numbers;
    std::vector<Numbers> variables;

    std::pair<double, int64_t> next() const
    {
        const int64_t index = times.next < INFINITY ? indices.next : -1;
        return {times.next, numbers.empty() || index < 0 ? first + index : numbers[index]};
    }
};

inline void write_events(Table&& table, std::vector<Events> parts)
{
    while (true) {
        Events* earliest = &parts[0];
        for (Events& part : parts)
            if (part.next() < earliest->next())
                earliest = &part;
        if (earliest->times.next == INFINITY)
            return;
        std::string values = "," + std::to_string(earliest->next().second);
        for (Numbers& variable : earliest->variables)
            values += "," + quantities::exactly(variable.take());
        earliest->indices.take();
        table.add(earliest->times.take(), values);
    }
}

// One monitor's samples, with `width` values at each time.
struct Samples {
    Numbers times, values;
    int width;
};

// A field is empty where its monitor was switched off.
inline void write_samples(Table&& table, std::vector<Samples> parts)
{
    while (true) {
        double time = INFINITY;
        for (const Samples& part : parts)
            time = std::min(time, part.times.next);
        if (time == INFINITY)
            return;
        std::string values;
        for (Samples& part : parts) {
            const bool has_sampled = part.times.next == time;
            for (int n = 0; n < part.width; n++)
                values += has_sampled ? "," + quantities::exactly(part.values.take()) : ",";
            if (has_sampled)
                part.times.take();
        }
        table.add(time, values);
    }
}

}  // namespace csv
