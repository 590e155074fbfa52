// One step of the tuned coupling, as `_advance` in tuned.py, which fills in the placeholders.

const int rows = $rows, columns = $columns, cells = rows * columns;

// Rows are padded with zeros to whole vectors. The compiler splits a vector that is too wide for
// the processor, and every lane does the same arithmetic, so results are the same on all.
const int lanes = 8, vectors = (columns + lanes - 1) / lanes, padded = vectors * lanes;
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

// The Hartley transform of a lattice, which is its own inverse.
void transform(const double* values, double* result)
{
    static Matrix<columns> column_basis;
    static const bool loaded = (column_basis.load(brian::$column_basis), true);
    static Matrix<rows> half, whole;
    multiply(values, column_basis, half);
    multiply(brian::$row_basis, half, whole);
    whole.store(result);
}

int advance(int newest, int depth, int kernel_count)
{
    newest = (newest + 1) % depth;
    transform(brian::$sent, brian::$history + size_t(newest) * cells);

    alignas(Vector) static double total[cells];
    for (int cell = 0; cell < cells; cell++)
        total[cell] = 0;
    for (int d = 0; d < kernel_count; d++) {
        const int slot = (newest + 1 - brian::$delays[d] + depth) % depth;
        const double* past = brian::$history + size_t(slot) * cells;
        const double* kernel = brian::$kernels + size_t(d) * cells;
        for (int cell = 0; cell < cells; cell++)
            total[cell] += kernel[cell] * past[cell];
    }
    transform(total, brian::$arriving);
    return newest;
}
