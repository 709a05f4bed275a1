using System.Runtime.InteropServices;

namespace Lariat.Benchmarks;

/// <summary>The baseline for the kernels, on one thread. The environment variable OPENBLAS_LIBRARY gives the path of the library.</summary>
internal static unsafe class OpenBlas
{
    private const int ByColumns = 102, Plain = 111, Transposed = 112, Lower = 122;

    private static readonly nint Library = Open();

    public static void Gemm(Matrix a, Matrix b, Matrix c)
    {
        var gemm = (delegate* unmanaged<int, int, int, int, int, int, double, double*, int, double*, int, double, double*, int, void>)Export("cblas_dgemm");
        fixed (double* left = &a[0, 0], right = &b[0, 0], result = &c[0, 0]) gemm(ByColumns, Plain, Plain,
            a.Rows, b.Columns, a.Columns, 1, left, a.Rows, right, b.Rows, 0, result, c.Rows);
    }

    public static void Syrk(Matrix a, Matrix c)
    {
        var syrk = (delegate* unmanaged<int, int, int, int, int, double, double*, int, double, double*, int, void>)Export("cblas_dsyrk");
        fixed (double* source = &a[0, 0], result = &c[0, 0]) syrk(ByColumns, Lower, Transposed, a.Columns, a.Rows, 1, source, a.Rows, 0, result, c.Rows);
    }

    public static void Gemv(Matrix a, bool transposed, double[] x, double[] y)
    {
        var gemv = (delegate* unmanaged<int, int, int, int, double, double*, int, double*, int, double, double*, int, void>)Export("cblas_dgemv");
        fixed (double* matrix = &a[0, 0], vector = x, result = y) gemv(ByColumns, transposed ? Transposed
            : Plain, a.Rows, a.Columns, 1, matrix, a.Rows, vector, 1, 0, result, 1);
    }

    public static int Cholesky(Matrix a)
    {
        (byte triangle, int size, int status) = ((byte)'L', a.Rows, 0);
        fixed (double* matrix = &a[0, 0]) ((delegate* unmanaged<byte*, int*, double*, int*, int*, nint, void>)Export("dpotrf_"))(&triangle,
            &size, matrix, &size, &status, 1);
        return status;
    }

    public static int Qr(Matrix a, double[] scales, double[] work)
    {
        (int rows, int columns, int length, int status) = (a.Rows, a.Columns, work.Length, 0);
        var geqrf = (delegate* unmanaged<int*, int*, double*, int*, double*, double*, int*, int*, void>)Export("dgeqrf_");
        fixed (double* matrix = &a[0, 0], tau = scales, scratch = work) geqrf(&rows, &columns, matrix, &rows, tau, scratch, &length, &status);
        return status;
    }

    private static nint Export(string name) => NativeLibrary.GetExport(Library, name);

    private static nint Open()
    {
        nint library = NativeLibrary.Load(Environment.GetEnvironmentVariable("OPENBLAS_LIBRARY") ?? "libopenblas.so.0");
        ((delegate* unmanaged<int, void>)NativeLibrary.GetExport(library, "openblas_set_num_threads"))(1);
        return library;
    }
}
