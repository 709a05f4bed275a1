using Lariat.Numerics;

namespace Examples;

internal static class QrSolve
{
    public static void Run()
    {
        double[,] a = { { 1, 1 }, { 1, 2 }, { 1, 3 }, { 1, 4 } };
        double[] b = [6, 5, 7, 10], solution = new double[2];

        int rank = Householder.Solve(a, b, solution, new Workspace());
        Console.WriteLine($"rank {rank}: {solution[0]:F1} + {solution[1]:F1} t");
    }
}
