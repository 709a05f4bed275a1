# Writes penalized.json: glmnet's paths and cross-validation, run to convergence. Run it from this folder.
library(glmnet)
set.seed(1)
n <- 80; p <- 6
x <- round(matrix(rnorm(n * p), n) %*% chol(0.6^abs(outer(1:p, 1:p, "-"))) %*% diag(c(1, 10, 0.1, 1, 3, 1)) + 2, 3)
signal <- drop(scale(x) %*% c(1, -0.7, 0.4, 0, 0, 0))
weights <- round(runif(n, 0.5, 2), 2); fold <- sample(rep_len(1:4, n))
responses <- list(gaussian = round(signal + rnorm(n), 3), binomial = rbinom(n, 1, plogis(signal)), poisson = rpois(n, exp(signal / 2)),
                  multinomial = findInterval(signal + rnorm(n), c(-0.5, 0.5)))
responses$mgaussian <- round(cbind(signal, -2 * signal, x[, 6]) + rnorm(3 * n), 3)
tight <- list(thresh = 1e-16, maxit = 1e7)

fit <- function(family, alpha, ...) {
  y <- responses[[family]]
  path <- glmnet(x, y, family, weights = weights, alpha = alpha, nlambda = 8, lambda.min.ratio = 0.02, control = tight, ...)
  cv <- cv.glmnet(x, y, family = family, weights = weights, alpha = alpha, lambda = path$lambda[-1], foldid = fold, control = tight, ...)
  coefficients <- if (is.list(path$beta)) do.call(rbind, path$beta) else path$beta
  list(y = c(y), alpha = alpha, lambda = path$lambda, intercept = unname(t(path$a0)), coefficients = unname(t(as.matrix(coefficients))),
       devianceRatio = path$dev.ratio, mean = cv$cvm, se = cv$cvsd, lambdaMin = cv$lambda.min, lambda1se = cv$lambda.1se)
}

jsonlite::write_json(list(glmnet = as.character(packageVersion("glmnet")), x = x, weights = weights, fold = fold,
                          lasso = fit("gaussian", 1), net = fit("gaussian", 0.3), binomial = fit("binomial", 1), poisson = fit("poisson", 0.5),
                          multinomial = fit("multinomial", 0.7), grouped = fit("multinomial", 0.8, type.multinomial = "grouped"),
                          responses = fit("mgaussian", 0.6)), "penalized.json", digits = I(12), auto_unbox = TRUE)
