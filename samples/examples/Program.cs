// The manual's examples. Run them from the repository's root, after `dotnet pack Engine.sln -c Release`.
using Examples;

Lasso.Run(Console.Out);
RollingRefit.Run(Console.Out);
FormulaFit.Run(Console.Out, "samples/diabetes.csv");
RowScores.Run(Console.Out, "samples/churn.csv");
Classes.Run(Console.Out);
OwnData.Run(Console.Out);
Results.Run(Console.Out, "samples/churn.csv", "artifacts");
Pipeline.Run(Console.Out, "samples/diabetes.csv");
Spline.Run(Console.Out);
QrSolve.Run(Console.Out);
