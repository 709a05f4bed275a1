# Writes robust-mm.json. Run from the repository's root: Rscript tests/Reference/robust-mm.R
library(robustbase)
d <- read.csv("samples/diabetes.csv")
f <- progression ~ bmi + bp + ltg + hdl

# The default estimator, searched longer and run closer to convergence.
mm <- function(formula, data, w = rep(1, nrow(data)), ...) {
  control <- lmrob.control(nResample = 5000, best.r.s = 20, k.max = 5000, max.it = 5000, refine.tol = 1e-12, rel.tol = 1e-12, scale.tol = 1e-13, ...)
  fit <- do.call(lmrob, list(formula, data, weights = w, control = control))
  stopifnot(fit$converged)
  list(estimate = coef(fit), se = sqrt(diag(vcov(fit))), scale = fit$scale, weights = fit$rweights[1:20])
}
spoilt <- transform(d, bmi = bmi + 40 * (seq_along(bmi) <= 100))

set.seed(1)
jsonlite::write_json(digits = 13, auto_unbox = TRUE, path = "tests/Reference/robust-mm.json", list(
  plain = mm(f, d), few = mm(f, d[1:30, ]), weighted = mm(f, d, d$age), tuned = mm(f, d, tuning.psi = 3.44),
  origin = mm(update(f, ~ . - 1), d), leverage = mm(f, spoilt),
  factor = mm(progression ~ bmi + cut(tch, c(1, 3.5, 4.5, 6.5, 7.5, 8.5, 10)), d)))
