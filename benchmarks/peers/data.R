# Simulated data, written as the files that lariat reads.
exact <- function(value) sprintf("%.17g", value)

write_npy <- function(table) {
  file <- tempfile(fileext = ".npy"); out <- file(file, "wb"); on.exit(close(out))
  header <- sprintf("%-117s\n", sprintf("{'descr': '<f8', 'fortran_order': True, 'shape': (%d, %d), }", nrow(table), ncol(table)))
  writeBin(c(as.raw(0x93), charToRaw("NUMPY"), as.raw(c(1, 0, 118, 0)), charToRaw(header)), out)
  for (j in seq_len(ncol(table))) writeBin(as.double(table[, j]), out)
  file
}

write_svm <- function(y, x) {
  cells <- Matrix::summary(x); file <- tempfile(fileext = ".svm")
  rows <- split(paste0(cells$j, ":", exact(cells$x)), factor(cells$i, seq_along(y)))
  writeLines(paste(exact(y), vapply(rows, paste, "", collapse = " ")), file)
  file
}

# Neighbouring columns correlate at 0.5, or all pairs at `common`; up to 20 decaying coefficients; signal-to-noise 3.
linear_data <- function(n, p, family = "gaussian", common = NULL, density = NULL, weighted = FALSE) {
  if (is.null(density)) {
    x <- matrix(rnorm(n * p), n)
    if (is.null(common)) for (j in 2:p) x[, j] <- 0.5 * x[, j - 1] + sqrt(0.75) * x[, j] else x <- sqrt(common) * rnorm(n) + sqrt(1 - common) * x
  } else x <- Matrix::rsparsematrix(n, p, density)
  k <- min(20, p %/% 2)
  f <- as.vector(x[, round(seq(1, p, length.out = k))] %*% ((-1)^(1:k) * exp(-(1:k - 1) / 10))); f <- f / sd(f)
  y <- switch(family, gaussian = f + rnorm(n) / sqrt(3), heavy = f + rt(n, 2), binomial = rbinom(n, 1, plogis(2 * f)), poisson = rpois(n, exp(f / 2)),
              multinomial = max.col(cbind(f, -f, x[, 2], 0) - log(matrix(rexp(4 * n), n))) - 1)
  w <- if (weighted) runif(n, 0.1, 2)
  list(x = x, y = y, w = w, file = if (is.null(density)) write_npy(cbind(y, x, w)) else write_svm(y, x))
}

curve_data <- function(n, p = 1) {
  x <- matrix(runif(n * p), n, dimnames = list(NULL, paste0("x", 1:p))); y <- rowSums(sin(6 * x)) + rnorm(n, sd = 0.5)
  list(x = x, y = y, frame = data.frame(y, x), file = write_npy(cbind(y, x)))
}

# Two numbers, a factor of 3 levels and one of 40, and a response whose link is an expression in them.
grouped_data <- function(n, formula, truth, family) {
  frame <- data.frame(x = runif(n), z = runif(n), g = factor(sample(letters[1:3], n, TRUE)), site = factor(sprintf("s%02d", sample(40, n, TRUE))))
  link <- eval(truth, frame); frame$y <- if (family == "binomial") rbinom(n, 1, plogis(link)) else link + rnorm(n, sd = 0.5)
  file <- tempfile(fileext = ".csv"); write.csv(frame, file, row.names = FALSE)
  list(x = frame[all.vars(formula)[-1]], frame = frame, file = file)
}
