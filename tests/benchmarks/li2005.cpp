// The least that Li's columns need: the Runge-Kutta update of 1,500 cells for 1 s at 0.02 ms.
// There are no synapses, pulses or measures. A steady current keeps the cells firing.
#include <cstdio>

const int cells = 1500, steps = 50000;
const double h = 0.1;  // The step, in units of 0.2 ms.

struct State { double x, y, z, p, q; };
alignas(64) double x[cells], y[cells], z[cells], p[cells], q[cells];
alignas(64) double r[cells], decay_1[cells], decay_2[cells];

inline State operator+(State a, State b) { return {a.x + b.x, a.y + b.y, a.z + b.z, a.p + b.p, a.q + b.q}; }
inline State operator*(double c, State a) { return {c * a.x, c * a.y, c * a.z, c * a.p, c * a.q}; }

inline State slope(State s, int i)
{
    const double square = s.x * s.x;
    return {s.y + (3 - s.x) * square - s.z + s.p - s.q, 1 - 5 * square - s.y,
            r[i] * (0.7 * (s.x + 1.6) - s.z), decay_1[i] * s.p, decay_2[i] * s.q};
}

int main()
{
    for (int i = 0; i < cells; i++) {
        x[i] = -1.6119195, y[i] = -11.9914228, z[i] = -0.0083437;
        r[i] = 0.007, p[i] = 0.46;  // With decay rates of 0, p is that current.
    }
    asm volatile("" ::: "memory");  // The compiler must not build on those values.
    for (int step = 1; step <= steps; step++) {
        for (int i = 0; i < cells; i++) {
            const State s = {x[i], y[i], z[i], p[i], q[i]};
            const State k1 = slope(s, i), k2 = slope(s + h / 2 * k1, i);
            const State k3 = slope(s + h / 2 * k2, i), k4 = slope(s + h * k3, i);
            const State next = s + h / 6 * (k1 + k4 + 2 * (k2 + k3));
            x[i] = next.x, y[i] = next.y, z[i] = next.z, p[i] = next.p, q[i] = next.q;
        }
        if (step == 2500)
            std::printf("%.17g\n", z[cells - 1]);  // At 50 ms, to compare with the model.
    }
}
