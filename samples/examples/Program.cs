// The manual's examples. Run them after `dotnet pack Engine.sln -c Release`.
using Examples;

// The sample data are copied beside the program, so the files that the examples write stay out of the checkout's sources.
Directory.SetCurrentDirectory(AppContext.BaseDirectory);

Guide.Run();

Lasso.Run();
RollingRefit.Run();
FormulaFit.Run();
RowScores.Run();
Classes.Run();
OwnData.Run();
Results.Run();
Pipeline.Run();
Spline.Run();
QrSolve.Run();

BasisRows.Run();
Inference.Run();
TimeToEvent.Run();
Curves.Run();
TermSearch.Run();
Shrinkage.Run();
Outliers.Run();
MixedStorage.Run();
