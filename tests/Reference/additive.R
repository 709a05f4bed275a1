# Writes additive.json. Run from the repository root, with the packages mgcv and jsonlite.
suppressPackageStartupMessages(library(mgcv))
set.seed(1)
draw <- function(n) data.frame(x = round(runif(n), 3), z = round(3 * rbeta(n, 2, 3), 3), hour = sample(0:23, n, TRUE),
                               g = factor(sample(letters[1:3], n, TRUE)), site = factor(sprintf("s%02d", sample(12, n, TRUE))))
d <- draw(240)
signal <- with(d, sin(2 * as.integer(g) * x) + sin(4 * x) * cos(2 * z) + 0.5 * cos(2 * pi * hour / 24) + (0.3 + 0.4 * z) * sin(7 * as.integer(site)))
d <- transform(d, y = round(signal + rnorm(240, sd = 0.3), 3), count = rpois(240, exp(1 + signal / 2)), event = rbinom(240, 1, plogis(2 * signal - 1)),
               size = round(rgamma(240, 8, 8 / exp(signal / 2)), 3), w = round(runif(240, 0.5, 2), 2))

# New rows, the first two beyond the data.
new <- draw(10); new$x[1:2] <- c(-0.1, 1.2); new$hour[1:2] <- c(-3, 30)

summarise <- function(fit, rows = new) {
  predicted <- predict(fit, rows, se.fit = TRUE)
  list(link = as.vector(predicted$fit), se = as.vector(predicted$se.fit), deviance = fit$deviance, df = sum(fit$edf))
}
exact <- gam.control(epsilon = 1e-10, newton = list(conv.tol = 1e-8))
normal <- function(formula, ...) summarise(gam(formula, data = d, method = "REML", control = exact, ...))

# bam maximises the restricted likelihood of the working problem, as Lariat does.
working <- function(formula, family) summarise(bam(formula, family, d, method = "fREML", control = gam.control(epsilon = 1e-12)))

# The thin-plate penalty over the data's rectangle on a product of natural splines, built from R's own interpolating splines.
plate <- function(k) {
  margin <- function(values) {
    knots <- quantile(unique(values), seq(0, 1, length.out = k))
    splines <- lapply(1:k, function(j) splinefun(knots, diag(k)[, j], "natural"))
    at <- function(points, derivative = 0) sapply(splines, function(spline) spline(points, derivative))
    middles <- min(values) + diff(range(values)) * (1:20000 - 0.5) / 20000
    list(at = at, integral = function(derivative) crossprod(at(middles, derivative)) / 20000)
  }
  a <- margin(d$x); b <- margin(d$z)
  basis <- function(rows) list(y = rows$y, X = tensor.prod.model.matrix(list(a$at(rows$x), b$at(rows$z))))
  penalty <- a$integral(2) %x% b$integral(0) + 2 * a$integral(1) %x% b$integral(1) + a$integral(0) %x% b$integral(2)
  summarise(gam(y ~ X - 1, data = basis(d), paraPen = list(X = list(penalty, rank = k^2 - 3)), method = "REML", control = exact), basis(new)["X"])
}

sites <- gam(y ~ s(x, k = 6, bs = "cr") + s(site, bs = "re"), data = d, method = "REML", control = exact)
terms <- predict(gam(y ~ g + s(x, k = 6, bs = "cr", by = g) + te(z, hour), data = d, method = "REML", control = exact), new, type = "terms")

jsonlite::write_json(list(
  data = as.list(d), new = as.list(new),
  curves = normal(y ~ s(x, k = 8, bs = "cr") + s(z, k = 3, bs = "cr")),
  cyclic = normal(y ~ s(hour, k = 7, bs = "cc")),
  period = normal(y ~ s(hour, k = 7, bs = "cc"), knots = list(hour = c(0, 24))),
  byFactor = normal(y ~ g + s(x, k = 6, bs = "cr", by = g)),
  byFactorAlone = normal(y ~ s(x, k = 6, bs = "cr", by = g)),
  byNumber = normal(y ~ z + s(x, k = 6, bs = "cr", by = z)),
  cyclicByNumber = normal(y ~ s(hour, k = 6, bs = "cc", by = z)),
  tensor = normal(y ~ te(x, z, k = c(5, 6))),
  cyclicTensor = normal(y ~ te(x, hour, k = 5, bs = c("cr", "cc"))),
  tensorByFactor = normal(y ~ g + te(x, z, k = 4, by = g)),
  plate = plate(6),
  thinPlate = normal(y ~ s(x, z, k = 36)),
  random = c(summarise(sites), deviation = sqrt(sites$sig2 / sites$sp[["s(site)"]] * sites$smooth[[2]]$S.scale)),
  slopes = normal(y ~ z + s(site, bs = "re") + s(z, site, bs = "re")),
  besideFactor = normal(y ~ site + te(x, z, k = 4) + s(g, bs = "re")),
  weighted = summarise(gam(y ~ te(x, z, k = 4) + s(site, bs = "re"), data = d, weights = w, method = "REML", control = exact)),
  poisson = working(count ~ te(x, z, k = 4) + s(site, bs = "re"), poisson),
  binomial = working(event ~ g + s(x, k = 5, bs = "cr", by = g) + s(site, bs = "re"), binomial),
  gamma = working(size ~ s(hour, k = 6, bs = "cc") + s(site, bs = "re"), Gamma("log")),
  effects = list(byFactor = unname(rowSums(terms[, 2:4])), tensor = unname(terms[, 5]))
), "tests/Reference/additive.json", digits = I(10), auto_unbox = TRUE)
