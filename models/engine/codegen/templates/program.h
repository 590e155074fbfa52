// Input and output of the program: values.txt and the result files.
#pragma once
#include <cerrno>
#include <cmath>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <fstream>
#include <iterator>
#include <string>
#include <type_traits>
#include <vector>
#ifdef _WIN32
#include <direct.h>
#else
#include <sys/stat.h>
#endif

#include "brianlib/dynamic_array.h"

namespace program {

const int status_failed = 1, status_bad_input = 2;

inline void fail(int status, const std::string& message)
{
    std::fprintf(stderr, "%s\n", message.c_str());
    std::exit(status);
}

// Whole numbers are read as such, because a double holds only 53 of their bits.
inline bool is_whole(const char* text)
{
    text += *text == '-';
    return *text && !text[std::strspn(text, "0123456789")];
}

template <class T>
T parse(const char* text)
{
    if (std::is_floating_point<T>::value || !is_whole(text))
        return T(std::atof(text));
    return *text == '-' ? T(std::strtoll(text, nullptr, 10)) : T(std::strtoull(text, nullptr, 10));
}

// The values are read in the order in which they were written.
inline const char* read_text(const char* name)
{
    static FILE* file = std::fopen("values.txt", "r");
    static char found[1000], text[100];
    char* end = text;
    if (!file)
        fail(status_bad_input, "Cannot open values.txt. Run the program in its own folder.");
    if (std::fscanf(file, "%999s %99s", found, text) == 2 && !std::strcmp(found, name))
        std::strtod(text, &end);
    if (end == text || *end)
        fail(status_bad_input, std::string("values.txt is damaged where it should give ") + name);
    return text;
}

template <class T>
T read_value(const char* name) { return parse<T>(read_text(name)); }

inline void require_file(const std::string& path, int64_t size)
{
    if (std::ifstream(path, std::ios::binary | std::ios::ate).tellg() != size)
        fail(status_bad_input, path + " is missing or damaged.");
}

// A file that stops the program if any write fails, as on a full disk.
class Output {
public:
    explicit Output(const std::string& path) : path(path), file(std::fopen(path.c_str(), "wb"))
    {
        require(file);
        std::setvbuf(file, buffer, _IOFBF, sizeof buffer);  // Or each row of a trace is a system call.
    }
    ~Output() { require(std::fclose(file) == 0); }
    void write(const void* data, size_t size) { require(!size || std::fwrite(data, size, 1, file)); }

private:
    void require(bool succeeded)
    {
        if (!succeeded)
            fail(status_failed, "Cannot write " + path + ": " + std::strerror(errno));
    }
    const std::string path;
    FILE* const file;
    char buffer[1 << 18];
};

// complete.txt is removed first and written last, so that it only ever marks whole results.
inline void prepare_folder(std::string& folder)
{
    if (folder.empty() || folder.back() != '/')
        folder += "/";
#ifdef _WIN32
    _mkdir(folder.c_str());
#else
    mkdir(folder.c_str(), 0777);
#endif
    std::remove((folder + "complete.txt").c_str());
}

inline void write_npy_header(Output& output, const std::string& type, const std::string& shape)
{
    std::string header = "{'descr': '" + type + "', 'fortran_order': False, 'shape': (" + shape + ")}";
    header.resize(117, ' ');
    output.write("\x93NUMPY\x01\x00\x76\x00", 10);
    output.write((header + "\n").data(), 118);
}

template <class T>
void write_npy(const std::string& path, const char* type, const T* values, size_t size)
{
    Output output(path);
    write_npy_header(output, type, std::to_string(size) + ",");
    output.write(values, size * sizeof(T));
}

template <class T>
void write_npy(const std::string& path, const char* type, DynamicArray2D<T>& rows)
{
    Output output(path);
    write_npy_header(output, type, std::to_string(rows.n) + ", " + std::to_string(rows.m));
    for (int row = 0; row < rows.n; row++)
        output.write(rows(row).data(), rows.m * sizeof(T));
}

}  // namespace program
