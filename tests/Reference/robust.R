# Writes robust.json. Run from the repository's root: Rscript tests/Reference/robust.R
library(MASS); library(quantreg)
d <- read.csv("samples/diabetes.csv")
f <- progression ~ bmi + bp + ltg + hdl
x <- model.matrix(f, d); y <- d$progression

m <- function(...) {
  fit <- rlm(x, y, acc = 1e-13, maxit = 1000, ...)
  list(estimate = coef(fit), se = coef(summary(fit))[, 2], scale = fit$s, weights = fit$w[1:20])
}
q <- function(tau, w = rep(1, nrow(d))) {
  d$w <- w
  fit <- rq(progression ~ bmi + bp + ltg + hdl, tau, d, weights = w)
  list(estimate = coef(fit), se = coef(summary(fit, se = "nid"))[, 2], objective = weighted.mean(resid(fit) * (tau - (resid(fit) < 0)), w))
}
smallest <- function(b, h) sort(drop(y - x %*% b)^2)[1:h]

set.seed(1)
jsonlite::write_json(digits = 13, auto_unbox = TRUE, path = "tests/Reference/robust.json", list(
  huber = m(), hampel = m(psi = psi.hampel), bisquare = m(psi = psi.bisquare),
  tuned = m(psi = psi.hampel, a = 1, b = 1.5, c = 4), weighted = m(weights = d$age),
  lts = sum(smallest(robustbase::ltsReg(x[, -1], y, mcd = FALSE)$raw.coefficients, 224)),
  lms = max(smallest(coef(lqs(x[, -1], y, method = "lms")), 221)),
  low = q(0.1), median = q(0.5), weightedQuantile = q(0.75, d$age)))
