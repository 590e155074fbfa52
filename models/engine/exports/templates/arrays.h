// Read arrays from files: as text, in NumPy's format, or as raw bytes.
#pragma once
#include <algorithm>
#include <memory>
#include <sstream>

#include "program.h"
#include "quantities.h"

namespace arrays {

inline void require(bool holds, const std::string& message)
{
    if (!holds)
        program::fail(program::status_bad_input, message);
}

// The numbers of a .npy file, or of raw bytes of a `type` such as "<f8". After the last comes infinity.
class Numbers {
public:
    Numbers(const std::string& path, std::string type) : file(new std::ifstream(path, std::ios::binary))
    {
        if (type.empty()) {
            require(text(6) == "\x93NUMPY", path + " is not in NumPy's format.");
            const double length = text(2)[0] == 1 ? read<uint16_t>() : read<uint32_t>();
            header = text(length < 1e6 ? length : 0);
            type = after("'descr': '");
        }
        type.resize(4, '\'');
        kind = type[1], size = type[2] - '0';
        const bool is_plain = type[0] != '>' && type[3] == '\'' && std::strchr("fiub", kind);
        require(is_plain && (kind != 'f' || size >= 4), path + " must hold plain real numbers.");
        take();
    }

    std::string after(const std::string& key) const
    {
        return header.substr(std::min(header.size(), header.find(key))).erase(0, key.size());
    }

    double take()
    {
        const double taken = next;
        if (kind == 'f')
            next = size == 8 ? read<double>() : read<float>();
        else if (size == 8)
            next = kind == 'i' ? read<int64_t>() : read<uint64_t>();
        else if (size == 4)
            next = kind == 'i' ? read<int32_t>() : read<uint32_t>();
        else if (size == 2)
            next = kind == 'i' ? read<int16_t>() : read<uint16_t>();
        else
            next = kind == 'i' ? read<int8_t>() : read<uint8_t>();
        return taken;
    }

    double next = 0;
    std::shared_ptr<std::ifstream> file;

private:
    std::string text(size_t length)
    {
        std::string letters(length, ' ');
        file->read(&letters[0], length);
        return letters;
    }
    template <class T>
    double read()
    {
        T value;
        return file->read(reinterpret_cast<char*>(&value), sizeof value) ? double(value) : INFINITY;
    }
    std::string header;
    char kind;
    int size;
};

// Each of the two readers adds to `values`, row by row, and returns the number of columns.
inline size_t read_bytes(const std::string& path, const std::string& type, std::vector<double>& values)
{
    Numbers numbers(path, type);
    while (*numbers.file)
        values.push_back(numbers.take());
    require(!numbers.file->gcount(), path + " ends within a number. Name a text file .csv.");
    unsigned long rows = 0, columns = 1, more;
    const int axes = std::sscanf(numbers.after("'shape': (").c_str(), "%lu, %lu, %lu", &rows, &columns, &more);
    require(axes < 2 || (axes == 2 && rows * columns == values.size()), path + " must have one or two axes.");
    if (!numbers.after("'fortran_order': True").empty()) {
        const std::vector<double> by_column = values;
        for (size_t n = 0; n < values.size(); n++)
            values[n] = by_column[n % columns * rows + n / columns];
    }
    return columns;
}

inline size_t read_text(const std::string& path, std::vector<double>& values)
{
    std::ifstream file(path);
    size_t columns = 0, number = 0;
    for (std::string line, word; std::getline(file, line);) {
        const std::string place = "Line " + std::to_string(++number) + " of " + path;
        line = line.substr(0, line.find('#')).erase(0, line.find("\xef\xbb\xbf") ? 0 : 3);
        const bool is_heading = number == 1 && (std::isalpha((unsigned char)line[0]) || line[0] == '"');
        for (char& letter : line)
            if (is_heading ? std::ispunct((unsigned char)letter) : letter == ',' || letter == ';')
                letter = ' ';
        const size_t before = values.size();
        for (std::istringstream words(line); words >> word;) {
            char* end;
            const double value = std::strtod(word.c_str(), &end);
            quantities::Unit unit;
            if (is_heading) {
                require(!quantities::find_unit(word, unit) || unit.scale == 1,
                        place + " names the unit " + word + ", but the numbers must be in SI units.");
            } else {
                require(!*end, place + " has '" + word + "', which is not a number.");
                values.push_back(value);
            }
        }
        const size_t count = values.size() - before;
        require(!count || !columns || count == columns, place + " has another number of columns.");
        columns = std::max(columns, count);
    }
    return columns;
}

// An array of the program, and the values that a file gives it. 0 rows are not known yet.
struct Target {
    const char* type;
    size_t rows, columns;
    void (*put)(const Target&);
    std::vector<double> values;
    std::string source;

    void read(const std::string& name, const std::string& path)
    {
        require(std::ifstream(path).peek() != EOF, "Cannot read '" + path + "' as the value of " + name +
                                                   ". It is neither a number with a unit nor a file with values.");
        std::string ending = path.substr(std::min(path.size(), path.rfind('.')));
        std::transform(ending.begin(), ending.end(), ending.begin(), ::tolower);
        const bool is_text = ending == ".csv" || ending == ".tsv" || ending == ".txt";
        values.clear();
        const size_t found = is_text ? read_text(path, values) : read_bytes(path, ending == ".npy" ? "" : type, values);
        source = name + ", but " + path + " has ";
        require(found == columns || found == 1 || found == values.size(),
                "The number of columns must be " + std::to_string(columns) + " for " + source + std::to_string(found) + ".");
        for (double value : values)
            require(std::isfinite(value), path + " has a value that is not finite.");
        if (rows)
            require_size(rows * columns);
    }

    void require_size(size_t size) const
    {
        require(values.size() == size, "The program needs " + std::to_string(size) + " values for " +
                                       source + std::to_string(values.size()) + ".");
    }

    template <class T>
    void fill(T* array, size_t size) const
    {
        require_size(size);
        std::copy(values.begin(), values.end(), array);
    }
};

}  // namespace arrays
