// Takes the place of Brian2's class. It gives the same numbers, but makes them a block at a time.
#pragma once
#include "standard.h"

namespace brian {

// The Mersenne Twister of Matsumoto and Nishimura (1998), with two words for each uniform number.
class RandomGenerator {
public:
    enum { size = 624, block = size / 2 };

    // As checkpoints store it: the words from which the next number follows.
    struct State {
        uint32_t words[size];
        double spare_normal;
        uint64_t has_spare_normal;
    };

    RandomGenerator() { seed(); }

    void seed(uint32_t word = std::random_device()())
    {
        State first = {{word}};
        for (uint32_t n = 1; n < size; n++)
            first.words[n] = word = 1812433253 * (word ^ word >> 30) + n;
        restore(first);
    }

    State state() const
    {
        State now = {{}, has_spare ? spare : 0, has_spare};
        std::copy_n(words + 2 * next, int(size), now.words);
        now.words[0] &= top;  // Its other bits are never read.
        return now;
    }

    void restore(const State& stored)
    {
        std::copy_n(stored.words, int(size), words + size);
        next = block, spare = stored.spare_normal, has_spare = stored.has_spare_normal;
    }

    double rand()
    {
        if (__builtin_expect(next == block, 0))
            refill();
        return uniform[next++];
    }

    // The polar method makes two normal numbers of each point that falls inside the unit circle.
    double randn()
    {
        if (!(has_spare = !has_spare))
            return spare;
        double x, y;
        do
            x = 2 * rand() - 1, y = 2 * rand() - 1;
        while (!is_inside(x * x + y * y));
        const double factor = std::sqrt(-2 * std::log(x * x + y * y) / (x * x + y * y));
        spare = factor * x;
        return factor * y;
    }

    // A function of the last uniform number, which is worked out for its whole block at once.
    template <class Function>
    double of_last(Function function)
    {
        static double arguments[block], results[block];
        if (arguments[next - 1] != uniform[next - 1])
            for (int n = 0; n < block; n++)
                results[n] = function(arguments[n] = uniform[n]);
        return results[next - 1];
    }

    // These two give what `count` calls of the above would.
    __attribute__((noinline)) void rand(double* out, int count)
    {
        for (int taken; count; count -= taken, out += taken, next += taken) {
            if (next == block)
                refill();
            taken = std::min<int>(count, block - next);
            std::copy_n(uniform + next, taken, out);
        }
    }

    __attribute__((noinline)) void randn(double* out, int count)
    {
        if (count && has_spare)
            *out++ = randn(), count--;
        for (int pairs; (pairs = std::min<int>(count / 2, block)); count -= 2 * pairs, out += 2 * pairs) {
            double drawn[size], x[block], y[block], square[block], logarithm[block];
            for (int found = 0; found < pairs;) {
                const int tries = pairs - found;  // More could take numbers from the next caller.
                rand(drawn, 2 * tries);
                for (int n = 0; n < tries; n++) {
                    const double a = x[found] = 2 * drawn[2 * n] - 1;
                    const double b = y[found] = 2 * drawn[2 * n + 1] - 1;
                    const double distance = square[found] = a * a + b * b;
                    found += is_inside(distance);
                }
            }
            for (int n = 0; n < pairs; n++)
                logarithm[n] = std::log(square[n]);  // The library's, whose last bit Brian2 has.
            for (int n = 0; n < pairs; n++) {
                const double factor = std::sqrt(-2 * logarithm[n] / square[n]);
                out[2 * n] = factor * y[n], out[2 * n + 1] = factor * x[n];
            }
        }
        if (count)
            *out = randn();
    }

private:
    static bool is_inside(double square) { return (square < 1) & (square > 0); }

    __attribute__((noinline)) void refill()
    {
        std::copy_n(words + size, int(size), words);
        for (int n = 0; n < size; n++) {
            const uint32_t joined = (words[n] & top) | (words[n + 1] & ~top);
            words[n + size] = words[n + 397] ^ joined >> 1 ^ (-(joined & 1) & 0x9908b0df);
        }
        for (int n = 0; n < block; n++) {
            const int32_t high = tempered(words[size + 2 * n]) >> 5;
            const int32_t low = tempered(words[size + 2 * n + 1]) >> 6;
            uniform[n] = (high * 67108864.0 + low) / 9007199254740992.0;
        }
        next = 0;
    }

    static uint32_t tempered(uint32_t word)
    {
        word ^= word >> 11;
        word ^= word << 7 & 0x9d2c5680;
        word ^= word << 15 & 0xefc60000;
        return word ^ word >> 18;
    }

    static const uint32_t top = 0x80000000;
    uint32_t words[2 * size];  // The last block and the present one.
    double uniform[block], spare;
    int64_t next;
    bool has_spare;
};

}  // namespace brian
