# The workloads. Peers keep their default tolerances, except in the column that runs glmnet to Lariat's accuracy.
needed <- c("glmnet", "jsonlite", "doMC", "mgcv", "leaps", "pls", "MASS", "robustbase", "quantreg", "survival", "gglasso")
absent <- needed[!vapply(needed, requireNamespace, TRUE, quietly = TRUE)]
if (length(absent)) stop("first run: install.packages(", deparse1(absent), ")", call. = FALSE)
suppressPackageStartupMessages(library(glmnet)); options(warn = -1); doMC::registerDoMC(2)
source("data.R"); source("measure.R")

# glmnet's threshold is lowered a hundredfold at a time until its violation is at most 1e-4, or a fit takes over three seconds.
converged_glmnet <- function(fit, lambda, accuracy) {
  for (threshold in 10^-seq(9, 21, 2)) {
    time <- best_time(result <- fit(lambda = lambda, control = list(thresh = threshold, maxit = 3e5)), 0.1)
    reached <- if (length(result$lambda) < length(lambda)) Inf else accuracy(glmnet_solution(result))
    if (reached <= 1e-4) return(seconds(time))
    if (time > 3 || !is.finite(reached)) break
  }
  paste("not reached in", seconds(time))
}

path <- function(n, p, family = "gaussian", alpha = 1, folds = NULL, ...) path_on(function() linear_data(n, p, family, ...), family, alpha, folds)

path_on <- function(data, family = "gaussian", alpha = 1, folds = NULL) function(name) {
  d <- data(); n <- nrow(d$x); p <- ncol(d$x); is_real <- name %in% names(real_paths)
  fit <- function(...) glmnet(d$x, d$y, family = family, alpha = alpha, weights = d$w, offset = d$offset, ...)
  peers <- c(glmnet = best_time(theirs <- fit())); lambda <- theirs$lambda; grid <- paste(exact(lambda), collapse = ",")
  if (!is.null(folds)) peers[] <- best_time(cv.glmnet(d$x, d$y, family = family, alpha = alpha, weights = d$w, nfolds = folds, grouped = folds < n, parallel = n * p > 1e5))
  command <- if (is.null(folds)) "path" else "cv"
  if (family == "gaussian" && alpha == 1 && is.matrix(d$x) && is.null(d$w) && all(folds == 10) && !is_real) peers <- c(peers, python_time("scikit-learn", command, d$file, grid))
  got <- lariat(command, d$file, "--family", family, "--alpha", alpha, "--lambda", grid, if (!is.null(folds)) c("--folds", folds),
                if (!is.null(d$w)) c("--weights", paste0("x", p + 1)), threads = if (is.null(folds)) 1 else 2)
  accuracy <- function(at) violation(at, lambda, d, family, alpha)
  row(name, size(d$x), against(peers, got$time),
      sprintf("%.0e", c(accuracy(lariat_solution(got)), accuracy(glmnet_solution(theirs)))), if (is_real) NULL else if (is.null(folds)) converged_glmnet(fit, lambda, accuracy) else "")
}

source("models.R"); source("real.R")

paths <- list(
  `path-small` = path(500, 20), `path-tall` = path(1e5, 200), `path-square` = path(5000, 1000), `path-correlated` = path(2000, 400, common = 0.9),
  `path-wide` = path(200, 20000), `path-sparse` = path(5000, 20000, density = 0.002),
  `cv-small` = path(500, 20, folds = 10), `cv-tall` = path(1e5, 200, folds = 10), `cv-square` = path(5000, 1000, folds = 10),
  `cv-correlated` = path(2000, 400, folds = 10, common = 0.9), `cv-wide` = path(200, 20000, folds = 10),
  `logistic-tall` = path(20000, 200, "binomial"), `logistic-wide` = path(200, 20000, "binomial"), `logistic-cv` = path(20000, 200, "binomial", folds = 10),
  `poisson-tall` = path(20000, 200, "poisson"), `multinomial-tall` = path(5000, 50, "multinomial"), `multinomial-wide` = path(200, 5000, "multinomial"),
  `edge-just-tall` = path(1000, 950), `edge-just-wide` = path(950, 1000), `edge-weights` = path(20000, 200, weighted = TRUE),
  `edge-leave-one-out` = path(300, 30, folds = 300), `edge-net-square` = path(5000, 1000, alpha = 0.5), `edge-net-wide` = path(200, 20000, alpha = 0.5),
  `edge-ridge-square` = path(5000, 1000, alpha = 0), `edge-ridge-wide` = path(200, 20000, alpha = 0), `edge-many-active` = path(1000, 10000),
  `edge-logistic-square` = path(2000, 500, "binomial"), `edge-logistic-sparse` = path(5000, 20000, "binomial", density = 0.002),
  `large-tall` = path(1e6, 200), `large-wide` = path(200, 2e5), `large-logistic` = path(2e5, 200, "binomial"))

# Each gives the peers' times, Lariat's result, and one quantity from each side.
# One formula on both sides. bam is timed with and without discretising, and the faster counts.
beside_bam <- function(formula, truth, family = "gaussian") {
  truth <- substitute(truth); environment(formula) <- asNamespace("mgcv")
  function(d = grouped_data(1e5, formula, truth, family)) list(
    c(bam = best_time(mgcv::bam(formula, family, d$frame)), `bam discrete` = best_time(want <- mgcv::bam(formula, family, d$frame, discrete = TRUE))),
    got <- lariat("gam", d$file, deparse1(formula), "--family", family), "deviance", got$deviance, sum(resid(want)^2))
}

others <- list(
  lm = function(d = linear_data(1e5, 100), x = cbind(1, d$x)) list(c(lm.fit = best_time(want <- lm.fit(x, d$y)), python_time("LAPACK", "lm", d$file)),
    got <- lariat("lm", d$file), "coefficients", got$coefficients$estimate, want$coefficients),
  glm = function(d = linear_data(1e5, 50, "binomial"), x = cbind(1, d$x)) list(c(glm.fit = best_time(want <- glm.fit(x, d$y, family = binomial()))),
    got <- lariat("glm", d$file, "--family", "binomial"), "coefficients", got$coefficients$estimate, want$coefficients),
  `cox-fit` = function(d = lifetimes(1e5, 30)) list(
    c(coxph.fit = best_time(want <- survival::coxph.fit(d$x, d$y, NULL, NULL, NULL, survival::coxph.control(), NULL, "efron", NULL, resid = FALSE))),
    got <- lariat("cox", d$file, "Surv(y, x31) ~ ."), "coefficients", got$coefficients$estimate, want$coefficients),
  spline = function(d = curve_data(1e6)) list(c(smooth.spline = best_time(want <- smooth.spline(d$x[, 1], d$y, keep.data = FALSE))),
    got <- lariat("spline", d$file, "--select", "gcv"), "GCV", got$gcv, want$cv.crit),
  loess = function(d = curve_data(5000)) list(c(loess = best_time(want <- loess(y ~ x1, d$frame, span = 0.3, surface = "direct", statistics = "none"))),
    got <- lariat("loess", d$file, "--span", 0.3, "--surface", "direct"), "leave-one-out against training error", got$loocv, mean(resid(want)^2)),
  gam = function(d = curve_data(1e5, 5), terms = function(extra) paste("y ~", paste0("s(x", 1:5, extra, ")", collapse = " + "))) list(
    c(bam = best_time(want <- mgcv::bam(as.formula(terms(", bs = 'cr'"), asNamespace("mgcv")), data = d$frame, discrete = TRUE))),
    got <- lariat("gam", d$file, terms("")), "deviance", got$deviance, sum(resid(want)^2)),
  `gam-k` = beside_bam(y ~ s(x, k = 20, bs = "cr") + s(z, k = 20, bs = "cr"), sin(12 * x) + z^2),
  `gam-cyclic` = beside_bam(y ~ s(x, bs = "cc"), cos(2 * pi * x)),
  `gam-by-factor` = beside_bam(y ~ g + s(x, bs = "cr", by = g), sin(3 * as.integer(g) * x)),
  `gam-by-number` = beside_bam(y ~ s(x, bs = "cr", by = z), 2 * z * sin(6 * x)),
  `gam-tensor` = beside_bam(y ~ te(x, z), sin(4 * x) * cos(3 * z)),
  `gam-isotropic` = beside_bam(y ~ s(x, z), sin(4 * x) * cos(3 * z)),
  `gam-random` = beside_bam(y ~ s(x, bs = "cr") + s(site, bs = "re"), sin(6 * x) + 0.15 * sin(7 * as.integer(site))),
  `gam-binomial` = beside_bam(y ~ te(x, z) + s(site, bs = "re"), 2 * sin(4 * x) * cos(3 * z) + 0.3 * sin(7 * as.integer(site)), "binomial"),
  subsets = function(d = linear_data(1000, 40)) list(c(leaps = best_time(want <- leaps::regsubsets(d$x, d$y, nvmax = 40, really.big = TRUE))),
    got <- lariat("subsets", d$file), "RSS", got$models$rss, summary(want)$rss),
  pca = function(d = linear_data(20000, 500)) list(c(prcomp = best_time(want <- prcomp(d$x, scale. = TRUE, retx = FALSE)), python_time("scikit-learn", "pca", d$file)),
    got <- lariat("pca", d$file, "~ . - y"), "sd", got$sd, want$sdev),
  pls = function(d = linear_data(10000, 300)) list(c(pls = best_time(want <- pls::mvr(d$y ~ d$x, ncomp = 20, scale = TRUE, validation = "CV"))),
    got <- lariat("pls", d$file, "--components", 20, "--folds", 10), "error on other random folds", got$cv$mean, want$validation$PRESS / 10000),
  huber = function(d = linear_data(1e5, 20, "heavy"), x = cbind(1, d$x)) list(c(rlm = best_time(want <- MASS::rlm(x, d$y))),
    got <- lariat("robust", d$file, "--method", "huber"), "coefficients", got$coefficients$estimate, coef(want)),
  mm = function(d = linear_data(1e5, 20, "heavy"), x = cbind(1, d$x)) list(
    c(lmrob.fit = best_time(want <- robustbase::lmrob.fit(x, d$y, robustbase::lmrob.control()))),
    got <- lariat("robust", d$file, "--method", "mm"), "coefficients", got$coefficients$estimate, want$coefficients),
  lts = function(d = linear_data(10000, 10, "heavy"), objective = function(b) sum(sort((d$y - cbind(1, d$x) %*% b)^2)[1:5006])) list(
    c(ltsReg = best_time(want <- robustbase::ltsReg(d$x, d$y, mcd = FALSE))),
    got <- lariat("robust", d$file, "--method", "lts"), "objective", objective(got$coefficients$estimate), objective(want$raw.coefficients)),
  quantile = function(d = linear_data(1e5, 20, "heavy"), x = cbind(1, d$x)) list(
    c(`rq fn` = best_time(want <- quantreg::rq.fit(x, d$y, method = "fn")), `rq pfn` = best_time(quantreg::rq.fit(x, d$y, method = "pfn"))),
    got <- lariat("quantile", d$file), "coefficients", got$fits$coefficients[[1]]$estimate, want$coefficients))

other <- function(name) {
  # The arguments hold the data, which must be made before any clock starts.
  inputs <- list(); for (argument in names(formals(others[[name]]))) inputs[[argument]] <- eval(formals(others[[name]])[[argument]], inputs, environment(others[[name]]))
  result <- do.call(others[[name]], inputs); peers <- result[[1]]; time <- result[[2]]$time
  row(name, size(inputs$d$x), against(peers, time),
      sprintf("%s %.0e", result[[3]], max(abs(result[[4]] - as.vector(result[[5]]))) / max(abs(result[[5]]))))
}

table <- function(names, headings, run) {
  chosen <- grep(paste0("^(", paste(commandArgs(TRUE), collapse = "|"), ")"), names, value = TRUE)
  if (!length(chosen)) return(invisible())
  cat("\n"); row(headings); row("---", rep("--:", length(headings) - 1))
  for (name in chosen) { set.seed(as.integer(Sys.getenv("SEED", 1))); run(name); unlink(list.files(tempdir(), full.names = TRUE)) }
}

cat(R.version.string, "with", toString(paste(needed[-(2:3)], vapply(needed[-(2:3)], function(name) format(packageVersion(name)), ""))), "\n")
common <- c("Workload", "Size", "Lariat", "Fastest peer", "Ratio")
violations <- c("Lariat's KKT / λ", "glmnet's KKT / λ")
table(names(real_paths), c(common, violations), function(name) real_paths[[name]](name))
table(names(paths), c(common, violations, "glmnet run to 1e-4"), function(name) paths[[name]](name))
table(names(models), c(common, "Largest difference"), model)
table(names(others), c(common, "Relative difference"), other)
