// One step of the tuned coupling, as `_advance` in tuned.py, which fills in the placeholders.

const int rows = $rows, columns = $columns, cells = rows * columns;

// The processor's own width, since GCC splits a wider vector through memory, which is far slower.
// Every lane does the same arithmetic, so results are the same at any width.
#if defined(__AVX512F__)
const int lanes = 8;
#elif defined(__AVX__)
const int lanes = 4;
#else
const int lanes = 2;
#endif
// Rows are padded with zeros to whole vectors.
const int vectors = (columns + lanes - 1) / lanes;
typedef double Vector __attribute__((vector_size(lanes * sizeof(double))));

template <int height>
struct Matrix {
    Vector row[height][vectors];

    double* data() { return reinterpret_cast<double*>(row); }
    void load(const double* values)
    {
        for (int r = 0; r < height; r++)
            __builtin_memcpy(row[r], values + r * columns, columns * sizeof(double));
    }
    void store(double* values) const
    {
        for (int r = 0; r < height; r++)
            __builtin_memcpy(values + r * columns, row[r], columns * sizeof(double));
    }
};

template <int inner>
inline void multiply(const double* left, const Matrix<inner>& right, Matrix<rows>& product)
{
    for (int r = 0; r < rows; r++) {
        Vector sum[vectors] = {};
        for (int k = 0; k < inner; k++)
            for (int v = 0; v < vectors; v++)
                sum[v] += left[r * inner + k] * right.row[k][v];
        for (int v = 0; v < vectors; v++)
            product.row[r][v] = sum[v];
    }
}

// The transform of a whole layout, which is its own inverse.
void transform(const double* values, double* result)
{
    static Matrix<columns> column_basis;
    static const bool loaded = (column_basis.load(brian::$column_basis), true);
    static Matrix<rows> half, whole;
    multiply(values, column_basis, half);
    multiply(brian::$row_basis, half, whole);
    whole.store(result);
}

inline void add_products(double* __restrict total, const double* left, const double* right, int count)
{
    for (int n = 0; n < count; n++)
        total[n] += left[n] * right[n];
}

int advance(int newest, int depth, int kernel_count, int rest_count)
{
    newest = (newest + 1) % depth;
    // Where the values begin that arrive in the next step after this delay.
    const auto slot = [=](int delay) {
        const int back = newest + 1 - delay;
        return size_t(back < 0 ? back + depth : back) * cells;
    };

    double* values = brian::$values + slot(1);
    for (int cell = 0; cell < cells; cell++)
        values[cell] = brian::$sent[brian::$layout[cell]];
    transform(values, brian::$transforms + slot(1));

    alignas(Vector) static double total[cells];
    for (int cell = 0; cell < cells; cell++)
        total[cell] = 0;
    for (int k = 0; k < kernel_count; k++) {
        const double* past = brian::$transforms + slot(brian::$delays[k]);
        const double* kernel = brian::$kernels + size_t(k) * cells;
        const int wrapped = brian::$shifts[k] * columns, straight = cells - wrapped;
        add_products(total, kernel, past + wrapped, straight);
        add_products(total + straight, kernel + straight, past, wrapped);
    }
    transform(total, brian::$arriving);

    for (int link = 0; link < rest_count; link++) {
        const double* past = brian::$values + slot(brian::$rest_delays[link]);
        brian::$arriving[brian::$rest_targets[link]] +=
            brian::$rest_weights[link] * past[brian::$rest_sources[link]];
    }
    return newest;
}
