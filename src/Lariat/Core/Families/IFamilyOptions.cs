namespace Lariat;

/// <summary>The options that together name a <see cref="Likelihood"/>.</summary>
internal interface IFamilyOptions
{
    Family Family { get; }

    Link? Link { get; }

    double? Power { get; }

    double? Theta { get; }

    /// <summary>Whether the family may be Cox's.</summary>
    bool TakesSurvival => false;
}
