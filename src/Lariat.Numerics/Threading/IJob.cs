namespace Lariat.Numerics;

/// <summary>Work in numbered pieces, for <see cref="Workspace.Run"/>. A job may be a ref struct that holds spans and views.</summary>
internal interface IJob
{
    /// <summary>Does one piece, with the scratch memory of whichever thread took it.</summary>
    void Run(int piece, Workspace workspace);
}
