// Check and take the values that are typed as NAME=VALUE.
#pragma once
#include "arrays.h"

namespace settings {

struct Setting {
    const char* name;
    std::vector<std::string> other_names;
    quantities::Dimension dimension;
    const char* unit;  // As it is suggested to the user; empty for a pure number.
    double at_least, above, at_most;
    double step;  // The value must be a multiple of this, unless it is 0.
    const char* valid;
    void (*assign)(const char* number);  // Null for an array.
    bool is_timed;
    arrays::Target target;
    std::string number;  // In SI units, once it has been typed.
};

struct Refusal { const char *name, *reason; };

inline void refuse(const std::string& message) { program::fail(program::status_bad_input, message); }

inline bool is_valid(const Setting& setting, double value)
{
    const double slack = 1e-12 * std::fabs(value);  // 1000 us is 1 ms.
    const double steps = setting.step ? value / setting.step : 0;
    return value + slack >= setting.at_least && value > setting.above && value - slack <= setting.at_most &&
           std::fabs(steps - std::round(steps)) <= (*setting.unit ? 1e-6 : 0);
}

inline std::string checked(const Setting& setting, const std::string& name, const std::string& text)
{
    const std::string unit = setting.unit;
    quantities::Quantity given;
    if (!quantities::read(text.c_str(), given))
        refuse("Cannot read '" + text + "' as the value of " + name + ". Write a number" +
               (unit.empty() ? "." : " with a unit such as " + unit + "."));
    // After a full name such as cells.tau, a bare number is in SI units.
    const bool may_be_bare = unit.empty() || given.value == 0 || name.find('.') != name.npos;
    if (given.has_unit ? given.dimension != setting.dimension : !may_be_bare)
        refuse(name + (unit.empty() ? " takes no unit" : " needs a unit such as " + unit) +
               ", but got " + text + ".");

    if (!is_valid(setting, given.value))
        refuse(name + " must be " + setting.valid + ", not " + text + ".");
    return program::is_whole(text.c_str()) ? text : quantities::exactly(given.value);
}

inline void take_value(Setting& setting, const std::string& name, const std::string& text)
{
    arrays::Target& target = setting.target;
    quantities::Quantity number;
    target.source.clear();
    if (setting.assign || quantities::read(text.c_str(), number)) {
        setting.number = checked(setting, name, text);
        if (setting.is_timed)
            target.values.assign(target.rows * target.columns, std::atof(setting.number.c_str()));
        return;
    }
    target.read(name, text);
    setting.number = "from the file " + text;
    for (double value : target.values)
        if (!is_valid(setting, value))
            refuse(name + " must be " + setting.valid + ", but " + text + " has " + quantities::exactly(value) + ".");
}

inline void take(const std::string& argument, std::vector<Setting>& all,
                 const std::vector<Refusal>& refusals)
{
    const size_t equals = argument.find('=');
    if (equals == argument.npos)
        refuse("Cannot read '" + argument + "'. Write NAME=VALUE without spaces. --help lists the names.");
    const std::string name = argument.substr(0, equals);
    for (Setting& setting : all) {
        const std::vector<std::string>& others = setting.other_names;
        if (name == setting.name || std::count(others.begin(), others.end(), name))
            return take_value(setting, name, argument.substr(equals + 1));
    }
    for (const Refusal& refusal : refusals)
        if (name == refusal.name)
            refuse("Cannot set " + name + ". " + refusal.reason);
    refuse("Nothing is called '" + name + "'. --help lists the names.");
}

}  // namespace settings
