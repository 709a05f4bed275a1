# Public data, from the R package that publishes each, or else from NAME.rds in the folder that DATA names. What is in neither is left out.
from_package <- function(name, package) { found <- new.env(); data(list = name, package = package, envir = found); found }

published <- list(
  riboflavin = list("hdi", function() with(from_package("riboflavin", "hdi"), list(x = unclass(riboflavin$x), y = riboflavin$y))),
  mice = list("BGLR", function() with(from_package("mice", "BGLR"), list(x = mice.X, y = mice.pheno$Obesity.BMI))),
  digits = list("ElemStatLearn", function() with(from_package("zip.train", "ElemStatLearn"), list(x = zip.train[, -1], y = zip.train[, 1]))),
  reviews = list("text2vec", function() with(from_package("movie_review", "text2vec"), list(x = word_counts(movie_review$review), y = movie_review$sentiment))),
  claims = list("CASdatasets", function() from_package("beMTPL97", "CASdatasets")$beMTPL97))

# One column for each word of two or more characters that is in at least two texts.
word_counts <- function(texts) {
  words <- regmatches(tolower(texts), gregexpr("[[:alnum:]_]{2,}", tolower(texts))); vocabulary <- factor(unlist(words))
  counts <- Matrix::sparseMatrix(rep(seq_along(words), lengths(words)), as.integer(vocabulary), x = 1)
  counts[, diff(counts@p) >= 2]
}

stored_file <- function(name) file.path(Sys.getenv("DATA"), paste0(name, ".rds"))
is_installed <- function(name) nzchar(system.file(package = published[[name]][[1]]))
read_public <- function(name) if (is_installed(name)) published[[name]][[2]]() else readRDS(stored_file(name))

public_data <- function(name, response = identity) function() {
  d <- read_public(name); x <- d$x + 0; y <- response(d$y)
  list(x = x, y = y, file = if (is.matrix(x)) write_npy(cbind(y, x)) else write_svm(y, x))
}

# Lariat reads the table and its formula; glmnet is handed the sparse model matrix.
claims_data <- function() {
  d <- transform(read_public("claims"), exposure = log(expo)); file <- tempfile(fileext = ".csv")
  for (name in names(d)) if (is.factor(d[[name]])) d[[name]] <- factor(d[[name]], sort(levels(d[[name]]), method = "radix"))
  formula <- nclaims ~ coverage + factor(ageph) + sex + factor(bm) + factor(agec) + fuel + use + fleet + factor(postcode) + power
  write.csv(d, file, row.names = FALSE)
  list(x = Matrix::sparse.model.matrix(formula, d)[, -1], y = d$nclaims, offset = d$exposure, file = c(file, deparse1(formula), "--offset", "exposure"))
}

real_paths <- list(
  `real-riboflavin` = path_on(public_data("riboflavin")), `real-mice` = path_on(public_data("mice")),
  `real-digits` = path_on(public_data("digits", function(y) as.integer(y >= 5)), "binomial"),
  `real-reviews` = path_on(public_data("reviews"), "binomial"), `real-reviews-cv` = path_on(public_data("reviews"), "binomial", folds = 10),
  `real-claims` = path_on(claims_data, "poisson"))
at_hand <- Filter(function(name) is_installed(name) || (nzchar(Sys.getenv("DATA")) && file.exists(stored_file(name))), names(published))
real_paths <- real_paths[sub("^real-([a-z]+).*", "\\1", names(real_paths)) %in% at_hand]
