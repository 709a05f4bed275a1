# Writes distributions.json. Run from the repository root. Each row is the arguments, then the lower and the upper tail.
tails <- function(cdf, ...) {
  grid <- unname(as.matrix(expand.grid(...))); arguments <- lapply(seq_len(ncol(grid)), function(j) grid[, j])
  cbind(grid, do.call(cdf, arguments), do.call(cdf, c(arguments, lower.tail = FALSE)))
}
jsonlite::write_json(list(
  normal = tails(pnorm, c(-37, -20, -8, -1.96, -1e-5, 0, 0.3, 1.7, 1.8, 5, 30)),
  student = tails(pt, c(-1e8, -30, -2, 0.01, 1.7, 9), c(1, 2.5, 30, 431, 1e5)),
  chiSquared = tails(pchisq, c(1e-20, 0.5, 4, 95, 1200, 100500), c(0.3, 1, 7.5, 100, 1e5)),
  f = tails(pf, c(1e-9, 0.9, 1.1, 4, 60), c(1, 3.7, 200), c(2, 50, 1e6))
), "tests/Reference/distributions.json", digits = I(17))
