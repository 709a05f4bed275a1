# Writes smoothing.json. Run from the repository root, with the packages gam, mgcv and jsonlite.
suppressPackageStartupMessages(library(gam))
d <- read.csv("samples/diabetes.csv")
d$high <- as.integer(d$progression > 140)
shown <- 1:12

spline <- smooth.spline(d$bmi, d$progression, df = 6)
local <- function(formula, ...) {
  fit <- loess(formula, d, surface = "direct", statistics = "exact", ...)
  list(fit = fitted(fit)[shown], se = predict(fit, d[shown, ], se = TRUE)$se.fit, df = fit$trace.hat, sigma = fit$s, dfResidual = fit$one.delta)
}
additive <- function(formula, family) {
  fit <- gam(formula, family, d, control = gam.control(epsilon = 1e-10, bf.epsilon = 1e-10))
  list(fit = fitted(fit)[shown], deviance = fit$deviance, nullDeviance = fit$null.deviance, dfResidual = fit$df.residual, aic = fit$aic)
}
chosen <- mgcv::gam(as.formula("progression ~ s(bmi, bs = 'cr', k = 40) + s(ltg, bs = 'cr', k = 40) + s(age, bs = 'cr', k = 40)", asNamespace("mgcv")), data = d, method = "REML")

jsonlite::write_json(list(
  spline = list(knots = spline$fit$nk - 2, fit = predict(spline, d$bmi[shown])$y, slope = predict(spline, d$bmi[shown], deriv = 1)$y, gcv = spline$cv.crit),
  line = local(progression ~ bmi, span = 0.4),
  space = local(progression ~ bmi + ltg + age, span = 0.6),
  wide = local(progression ~ bmi + ltg, span = 1.5, degree = 1),
  robust = local(progression ~ bmi, span = 0.5, degree = 1, family = "symmetric")["fit"],
  gaussian = additive(progression ~ s(bmi, 4) + s(ltg, 3) + factor(sex), gaussian),
  binomial = additive(high ~ s(bmi, 4) + s(ltg, 3) + factor(sex), binomial),
  poisson = additive(progression ~ s(bmi, 4) + s(ltg, 3) + factor(sex), poisson),
  surface = additive(progression ~ lo(bmi, ltg, span = 0.6) + s(age, 3), gaussian),
  chosen = list(fit = as.vector(fitted(chosen))[shown], se = as.vector(predict(chosen, se.fit = TRUE)$se.fit)[shown], deviance = chosen$deviance)
), "tests/Reference/smoothing.json", digits = 12, auto_unbox = TRUE)
