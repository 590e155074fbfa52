// Act on the command line before the run, and note with the results what really ran.
#pragma once

namespace command_line {

using settings::refuse;

std::string typed, taken;  // The settings as they were typed, and in SI units.
bool wants_tables = false;
int64_t seed = export_seed;

// Leaves in `arguments` the arrays, which are set just before the run.
void read(std::vector<std::string>& arguments)
{
    for (size_t n = 0; n < arguments.size(); n++) {
        const std::string argument = arguments[n];
        if (argument == "--help" || argument == "-h") {
            std::fputs(help, stdout);
            std::exit(0);
        } else if (argument == "--csv") {
            wants_tables = true;
        } else if (argument == "--keep_state") {
            state::is_kept = true;
            taken += "keep_state true\n";
        } else if (argument == "--results_dir" || argument == "--start_from") {
            if (++n == arguments.size() || arguments[n].empty() || arguments[n].find("--") == 0)
                refuse(argument + " needs the name of a folder.");
            if (argument == "--start_from" && *why_no_start)
                refuse(why_no_start);
            (argument == "--results_dir" ? brian::results_dir : state::start_folder) = arguments[n];
            if (argument == "--start_from")
                taken += "start_from " + arguments[n] + "\n";
        } else if (argument[0] == '-') {
            refuse("There is no option " + argument + ". --help lists them.");
        } else {
            settings::take(argument, settable, refusals);
            typed += argument + "\n";
        }
    }
    arguments.clear();
    for (const settings::Setting& setting : settable) {
        if (setting.number.empty())
            continue;
        const std::string name = setting.name;
        if (setting.assign)
            setting.assign(setting.number.c_str());
        else if (setting.is_timed || state::start_folder.empty())
            arguments.push_back(name + "=" + setting.number);
        else
            refuse("Cannot set " + name + ", because the stored state gives its value.");
        if (name == "seed")
            seed = program::parse<int64_t>(setting.number.c_str());
        else
            taken += name + " " + setting.number + "\n";
    }
}

// Only the run shows whether it draws anything: a connection with probability 1 does not.
void report_seed()
{
    brian::RandomGenerator unused;
    unused.seed(seed);
    if (unused.rand() == brian::RandomGenerator(brian::_random_generators[0]).rand()) {
        std::fputs("The seed changed nothing, because this run drew no random numbers.", stderr);
        std::fputs(has_random_data ? " What is random was drawn at export.\n" : "\n", stderr);
        if (has_random_data)
            return;
    } else if (has_random_data) {
        std::fputs("The seed changed what the program draws, but not what Python drew at export.\n", stderr);
    }
    taken += (has_random_data ? "noise_seed " : "seed ") + std::to_string(seed) + "\n";
}

void write(const std::string& name, const std::string& text)
{
    program::Output(brian::results_dir + name).write(text.data(), text.size());
}

void finish()
{
    if (seed != export_seed && state::start_folder.empty())
        report_seed();
    else if (seed != export_seed)  // After a stored state, a seed only ever stands for the noise.
        taken += "seed " + std::to_string(seed) + "\n";
    if (wants_tables)
        write_tables();
    else  // An earlier run's tables must not pass for this one's.
        for (const char* const* name = tables; *name; name++)
            std::remove((brian::results_dir + *name).c_str());
    // With a copy of the plan of the recording, the results describe themselves.
    std::ifstream plan("recording.json", std::ios::binary);
    write("recording.json", std::string(std::istreambuf_iterator<char>(plan), {}));
    write("settings.txt", taken);
    write("complete.txt", typed);
}

}  // namespace command_line

// Brian2's own function would go on after a file that it cannot use, so main.cpp calls this one.
namespace brian {
void set_array(const std::string& name, const std::string& number)
{
    for (const settings::Setting& each : command_line::settable)
        if (name == each.name && (each.is_timed || !each.target.source.empty()))
            return each.target.put(each.target);
    set_variable_by_name(name, number);
}
}  // namespace brian
#define set_variable_by_name set_array
