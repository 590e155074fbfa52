// Makes x**3 two multiplications rather than a call to the library.
// It has no include guard, because it is included once in each code object's namespace.
using std::pow;

inline double pow(double x, int n)
{
    switch (n) {
    case 2: return x * x;
    case 3: return x * x * x;
    case 4: return (x * x) * (x * x);
    default: return std::pow(x, double(n));
    }
}
