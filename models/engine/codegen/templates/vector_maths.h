// exp, log, pow and their kin, for the generated code that is compiled inside this namespace.
//
// A call to the C library keeps a loop over cells from being vectorised, and its last bit varies
// between systems. These are inlined, and use only + - * / and bit operations, so every compiler
// and vector width gives the same bits. NaN and infinity come out as in C. A denormal argument
// counts as zero.
#pragma once
#include <cfloat>
#include <cmath>
#include <cstdint>
#include <type_traits>

#define INLINED static inline __attribute__((always_inline))

namespace vector_maths {
namespace _parts {

// The first part of ln(2) has 32 bits, so its product with an exponent is exact.
constexpr double ln2_high = 0.6931471803691238, ln2_low = 1.9082149292705877e-10;
constexpr double two_to_52 = 4503599627370496.0;  // From here on, all doubles are whole numbers.

struct Sum { double high, low; };  // A number with more digits than one double holds.

INLINED uint64_t bits(double x) { uint64_t n; __builtin_memcpy(&n, &x, 8); return n; }
INLINED double from_bits(uint64_t n) { double x; __builtin_memcpy(&x, &n, 8); return x; }
INLINED double leading(double x, int count) { return from_bits(bits(x) & ~0ULL << (53 - count)); }

// Both values are worked out first, which leaves no branch to keep a loop from being vectorised.
INLINED double choose(bool condition, double a, double b) { return condition ? a : b; }
INLINED double at_most(double x, double limit) { return choose(x > limit, limit, x); }  // NaN stays.
INLINED double at_least(double x, double limit) { return choose(x < limit, limit, x); }
INLINED double within(double x, double limit) { return at_most(at_least(x, -limit), limit); }
INLINED bool is_whole(double x) { return choose(x < two_to_52, x + two_to_52 - two_to_52, x) == x; }

// a + b and what rounding took from it, if a is zero or the larger.
INLINED Sum add(double a, double b) { return {a + b, (a - (a + b)) + b}; }

// exp(x + small) = first * second * (1 + r + rest), where |r| <= ln(2)/2. The two factors are
// powers of two, each of which is in range even where their product is not.
struct Exponential { double first, second, r, rest; };

INLINED Exponential exponential(double x, double small = -0.0)
{
    x = within(x, 746);
    // The sum holds k = round(x / ln(2)) in its last bits, plus the bias of two exponents.
    const double offset = 1.5 * two_to_52 + 2 * 1023, sum = x * 1.4426950408889634 + offset;
    const double k = sum - offset, high = x - k * ln2_high, low = k * -ln2_low + small;

    // Taylor's series up to r^13, in pairs of terms that do not wait for each other.
    const double r = high + low, r2 = r * r, r4 = r2 * r2;
    const double from_2 = (1 / 2. + r * (1 / 6.)) + r2 * (1 / 24. + r * (1 / 120.));
    const double from_6 = (1 / 720. + r * (1 / 5040.)) + r2 * (1 / 40320. + r * (1 / 362880.));
    const double from_10 = (1 / 3628800. + r * (1 / 39916800.))
                           + r2 * (1 / 479001600. + r * (1 / 6227020800.));
    const uint64_t half = bits(sum) >> 1;
    return {from_bits(half << 52), from_bits((bits(sum) - half) << 52), high,
            low + r2 * (from_2 + r4 * (from_6 + r4 * from_10))};
}

// (exp(x) - 1) * factor, where the factor is a power of two.
INLINED double expm1_times(double x, double factor)
{
    const Exponential e = exponential(at_least(x, -40));
    const uint64_t one = bits(1);
    const double inverse = from_bits(2 * one - bits(e.first)) * from_bits(2 * one - bits(e.second));
    return (((1 - inverse) + e.r) + e.rest) * (e.first * factor) * e.second;
}

// x = 2^k (1 + f), where 1 + f lies between sqrt(1/2) and sqrt(2).
struct Binary { double k, f; };

INLINED Binary binary(double x)
{
    const uint64_t exponent = (bits(x) + (bits(1) - bits(0.7071067811865476))) >> 52;
    return {from_bits(bits(two_to_52) | exponent) - (two_to_52 + 1023),
            from_bits(bits(x) - (exponent << 52) + bits(1)) - 1};
}

// With s = f / (2 + f), log(1 + f) = 2 s + 2/3 s^3 + s^5 * log_series(s^2).
INLINED double log_series(double z)
{
    const double z2 = z * z, z4 = z2 * z2;
    const double from_5 = (2 / 5. + z * (2 / 7.)) + z2 * (2 / 9. + z * (2 / 11.));
    const double from_13 = (2 / 13. + z * (2 / 15.)) + z2 * (2 / 17. + z * (2 / 19.));
    return from_5 + z4 * (from_13 + z4 * (2 / 21. + z * (2 / 23.)));
}

// log(x) + small, for a positive and finite x.
INLINED double log_plus(double x, double small)
{
    const Binary b = binary(x);
    const double s = b.f / (2 + b.f), z = s * s;
    const double shortfall = s * (b.f - z * (2 / 3. + z * log_series(z)));  // As 2 s = f - s f.
    return b.k * ln2_high + (b.f - (shortfall - (b.k * ln2_low + small)));
}

// log(x) to 63 bits, of which `high` has 26. Factors are cut short to make products exact.
INLINED Sum long_log(double x)
{
    const Binary b = binary(x);
    const double inverse = 1 / (2 + b.f), s = b.f * inverse, high = leading(s, 13);
    const double f_high = leading(b.f, 26);
    const double low = (((b.f - 2 * high) - high * f_high) - high * (b.f - f_high)) * inverse;
    const double whole = high + low, z = whole * whole, cube = high * high * high;
    const double two_thirds = 10922 / 16384., its_rest = 2 / 3. / 16384;

    const Sum first = add(b.k * ln2_high, 2 * high), second = add(first.high, two_thirds * cube);
    const double of_cube = its_rest * cube + 2 / 3. * low * (z + high * (whole + high));
    const double small = (first.low + second.low + b.k * ln2_low) + of_cube;
    const double rest = 2 * low + (small + z * z * whole * log_series(z));
    const double top = leading(second.high + rest, 26);
    return {top, (second.high - top) + rest};
}

INLINED Sum times(Sum a, double b)
{
    const double high = leading(b, 26);
    return {a.high * high, a.high * (b - high) + a.low * b};
}

// The logarithm `usual`, unless x is zero, negative, infinite or NaN.
INLINED double log_or_special(double x, double usual)
{
    const double not_positive = choose(x > -DBL_MIN, -INFINITY, NAN);
    return choose(x < DBL_MIN, not_positive, choose(x <= DBL_MAX, usual, x));
}

INLINED double power(double x, double y)
{
    y = within(y, 1e20);  // Beyond this, every power is 0, 1 or infinite.
    const double size = std::fabs(x), steps = std::fabs(y);
    const Sum exponent = times(long_log(size), y);
    const Exponential e = exponential(exponent.high, within(exponent.low, 0.001));
    const Sum series = add(1, e.r);  // With one rounding only, so that 10**5 is exact.
    double result = (series.high + (series.low + e.rest)) * e.first * e.second;

    const double of_zero = choose(y > 0, 0, steps * INFINITY);
    const double of_infinity = choose(y < 0, 1 / size, size * y);
    const double sign = choose(is_whole(steps / 2), 1, std::copysign(1, x));
    const double of_fraction = choose(x <= -DBL_MIN, choose(x < -DBL_MAX, 1, NAN), 1);
    result = choose(size <= DBL_MAX, choose(size < DBL_MIN, of_zero, result), of_infinity);
    result *= choose(is_whole(steps), sign, of_fraction);
    return choose(y == 0, 1, choose(x == 1, 1, result));
}

}  // namespace _parts

// They rely on each operation being rounded as written. Otherwise the library's are found instead.
#if !defined(__FAST_MATH__) && !defined(__ASSOCIATIVE_MATH__) && FLT_EVAL_METHOD == 0

INLINED double exp(double x)
{
    const _parts::Exponential e = _parts::exponential(x);
    return (1 + (e.r + e.rest)) * e.first * e.second;
}

INLINED double expm1(double x) { return std::copysign(_parts::expm1_times(x, 1), x); }

INLINED double sinh(double x)
{
    const double half = _parts::expm1_times(std::fabs(x), 0.5), h = _parts::at_most(half, 1e20);
    return std::copysign(half + h / (2 * h + 1), x);
}

INLINED double cosh(double x)
{
    const _parts::Exponential e = _parts::exponential(std::fabs(x));
    const double half = (1 + (e.r + e.rest)) * (e.first / 2) * e.second;
    return half + 0.25 / half;
}

INLINED double tanh(double x)
{
    const double e = _parts::expm1_times(_parts::at_most(2 * std::fabs(x), 40), 1);
    return std::copysign(e / (e + 2), x);
}

INLINED double log(double x) { return _parts::log_or_special(x, _parts::log_plus(x, -0.0)); }

INLINED double log1p(double x)
{
    const double sum = 1 + x, usual = _parts::log_plus(sum, (x - (sum - 1)) / sum);
    return _parts::log_or_special(sum, std::copysign(usual, x));
}

INLINED double log10(double x)
{
    const _parts::Sum natural = _parts::long_log(x);
    const _parts::Sum decimal = _parts::times(natural, 0.4342944819032518);
    const double beyond_double = 1.098319650216765e-17 * natural.high;
    return _parts::log_or_special(x, decimal.high + (decimal.low + beyond_double));
}

// Small whole powers, as in m**3, are plain multiplications.
template <class X, class Y>
INLINED typename std::enable_if<std::is_arithmetic<X>::value && std::is_arithmetic<Y>::value,
                                double>::type
pow(X base, Y exponent)
{
    const double x = base, y = exponent;
    if (std::is_integral<Y>::value && (y == 3 || y == 4 || y == -1))
        return y == 3 ? x * x * x : y == 4 ? (x * x) * (x * x) : 1 / x;
    return _parts::choose(y == 2, x * x, _parts::power(x, y));
}

#endif

// Brian2's helpers, in place of the copies that patches.py takes out.
INLINED double _exprel(double x)
{
    const double ratio = expm1(x) / _parts::at_most(x, 746);
    return _parts::choose(std::fabs(x) < 1e-16, 1, ratio);
}

INLINED int64_t _timestep(double t, double dt)
{
    const double steps = (t + 1e-3 * dt) / dt;
#if defined(__AVX__) && !defined(__AVX512DQ__)  // These cannot convert a vector to int64_t.
    const double offset = 1.5 * _parts::two_to_52;
    return _parts::bits(std::trunc(steps) + offset) - _parts::bits(offset);
#else
    return int64_t(steps);
#endif
}

}  // namespace vector_maths

#undef INLINED
