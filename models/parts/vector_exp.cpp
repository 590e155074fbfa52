// exp(x) to within two units in the last place, for x from -708 to 709, and held constant beyond.
// It has no call and no branch, so the compiler can work on several cells at once.
static inline double vector_exp(double x)
{
    x = x < -708 ? -708 : x;
    x = x > 709 ? 709 : x;

    // exp(x) = 2^k exp(r), with |r| <= ln(2)/2. The two parts of ln(2) keep r exact.
    const int k = int(x * 1.4426950408889634 + 1024.5) - 1024;
    const double r = (x - k * 0.6931471803691238) - k * 1.9082149292705877e-10;

    // Taylor's series up to r^13, in pairs of terms that do not wait for each other.
    const double r2 = r * r, r4 = r2 * r2;
    const double from_2 = (1 / 2.0 + r * (1 / 6.0)) + r2 * (1 / 24.0 + r * (1 / 120.0));
    const double from_6 = (1 / 720.0 + r * (1 / 5040.0)) + r2 * (1 / 40320.0 + r * (1 / 362880.0));
    const double from_10 = (1 / 3628800.0 + r * (1 / 39916800.0))
                           + r2 * (1 / 479001600.0 + r * (1 / 6227020800.0));
    const double series = 1 + (r + r2 * (from_2 + r4 * (from_6 + r4 * from_10)));

    const uint64_t bits = uint64_t(k + 1023) << 52;
    double power_of_two;
    __builtin_memcpy(&power_of_two, &bits, sizeof bits);
    return series * power_of_two;
}
