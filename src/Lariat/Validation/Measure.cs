namespace Lariat;

/// <summary>How held-out rows are scored. The definitions are glmnet's.</summary>
public enum Measure
{
    /// <summary>The family's deviance: squared error for Gaussian. Class probabilities are kept within [1e-5, 1 − 1e-5].</summary>
    Deviance,

    /// <summary>(y − mean)², summed over the classes where there are classes.</summary>
    MeanSquaredError,

    /// <summary>|y − mean|, summed over the classes where there are classes.</summary>
    MeanAbsoluteError,

    /// <summary>1 where the most probable class is wrong. For binomial and multinomial responses.</summary>
    Misclassification,

    /// <summary>The area under the ROC curve of each fold; larger is better. For binomial responses.</summary>
    AreaUnderCurve,

    /// <summary>Harrell's concordance among the rows of each fold; larger is better. For Cox models.</summary>
    Concordance,
}
