// Read a number with its unit, such as "4ms", "-65 mV" or "0.1mS/cm^2".
#pragma once
#include <array>

#include "units.h"

namespace quantities {

// The powers of the metre, kilogram, second, ampere, kelvin, mole and candela.
typedef std::array<double, 7> Dimension;

struct Quantity {
    double value;  // In SI units.
    Dimension dimension;
    bool has_unit;
};

inline bool find_unit(std::string word, Unit& found)
{
    if (!word.find("\xc2\xb5") || !word.find("\xce\xbc"))  // The two letters for micro.
        word.replace(0, 2, "u");
    for (const Unit& unit : units)
        if (word == unit.name)
            return found = unit, true;
    return false;
}

inline bool read(const char* text, Quantity& quantity)
{
    char* rest;
    quantity = {std::strtod(text, &rest), {}, false};
    if (rest == text)
        return false;
    double scale = 1;
    bool is_in_brackets = false, brackets_divide = false;
    while (*(rest += std::strspn(rest, " "))) {
        bool divides = *rest == '/';
        rest += divides || *rest == '*';
        rest += std::strspn(rest, " ");
        if (*rest == '(' && !is_in_brackets)
            rest++, is_in_brackets = true, brackets_divide = divides;
        else
            divides ^= is_in_brackets && brackets_divide;
        const bool is_root = !std::strncmp(rest, "sqrt(", 5);
        rest += 5 * is_root;
        const size_t length = std::strcspn(rest, " */^)");
        Unit unit;
        if (!find_unit(std::string(rest, length), unit))
            return false;
        rest += length;
        double power = is_root ? 0.5 : 1;
        if (is_root && *rest++ != ')')
            return false;
        if (*rest == '^' || !std::strncmp(rest, "**", 2)) {
            const char* start = rest + (*rest == '^' ? 1 : 2);
            power = std::strtod(start, &rest);
            if (rest == start)
                return false;
        }
        if (*rest == ')' && is_in_brackets)
            rest++, is_in_brackets = false;
        scale *= std::pow(unit.scale, divides ? -power : power);  // To the last bit as in Python.
        for (size_t n = 0; n < quantity.dimension.size(); n++)
            quantity.dimension[n] += (divides ? -power : power) * unit.dimension[n];
        quantity.has_unit = true;
    }
    quantity.value *= scale;
    return !is_in_brackets && std::isfinite(quantity.value);
}

// The shortest text that reads back as the same number.
inline std::string exactly(double value)
{
    char text[32];
    for (int digits = 15; digits <= 17; digits++) {
        std::snprintf(text, sizeof text, "%.*g", digits, value);
        if (std::strtod(text, nullptr) == value)
            break;
    }
    return text;
}

}  // namespace quantities
