// A Poisson count of at most $most, from a random number that depends on stream and step alone.
inline double pulses(double mean, double stream, int64_t step, int32_t cell)
{
    // SplitMix64 (Steele, Lea & Flood 2014) gives its n-th number without those before it.
    uint64_t z = int64_t(stream * 9007199254740992.0) + step * 0x9e3779b97f4a7c15;
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
    z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
    const double uniform = int64_t((z ^ (z >> 31)) >> 11) / 9007199254740992.0;

    // Invert the distribution function, whose steps are in proportion to mean^n / n!.
    const int most = $most;
    double term = 1, up_to[most + 1] = {1}, count = 0;
    for (int n = 1; n <= most; n++)
        up_to[n] = up_to[n - 1] + (term *= mean * (1.0 / n));
    for (int n = 0; n < most; n++)
        count = uniform * up_to[most] > up_to[n] ? n + 1 : count;
    return count;
}
