# Check a correspondence analysis against refca's test cases. This needs only jsonlite.
# Written by `refca cases export --testthat`, which replaces this file when it is run again.

# `solve` takes one case. It returns a list of named quantities, or NULL to decline the case.
# The result is a data frame with a row for each wrong quantity, so it is empty if all is right.
# Its attribute "checked" names the cases in which something was compared.
refca_failures <- function(solve, file = "refca-cases.json") {
  suite <- jsonlite::read_json(file, simplifyVector = TRUE)
  failures <- data.frame(case = character(), quantity = character(), problem = character())
  checked <- unknown <- character()
  keys <- c(names(suite$quantities), "scaling", "row_scaling", "col_scaling", "id", "format")
  for (id in names(suite$cases)) {
    case <- c(suite$cases[[id]], by_label = suite$edition >= 3)
    problems <- tryCatch({
      answer <- suppressWarnings(solve(case$question))
      unknown <- union(unknown, setdiff(names(answer), c(keys, "error")))
      if (length(answer)) refca_problems(answer, case, suite$quantities)
    }, error = function(e) c(error = conditionMessage(e)))
    # Weights and degrees of freedom alone say nothing about a decomposition.
    minor <- if (!is.null(case$question$n_dims)) c("row_weights", "col_weights", "df", "df_adjusted")
    if (length(setdiff(names(problems), c(minor, "error")))) checked <- c(checked, id)
    for (name in names(problems)[nzchar(problems)]) {
      failures[nrow(failures) + 1, ] <- c(id, name, problems[[name]])
    }
  }
  if (length(unknown)) warning("unknown quantities, which were not checked: ", toString(unknown))
  if (!length(checked) && !nrow(failures)) failures[1, ] <- c("", "", "nothing was checked")
  structure(failures, checked = checked)
}

# For each quantity that is both given and asked, what is wrong with it, or "".
refca_problems <- function(answer, case, quantities) {
  if (!is.null(answer[["error"]])) stop(answer[["error"]])
  if (!any(names(answer) %in% names(quantities))) stop("the answer holds no known quantity")
  power <- function(key, default) {
    if (is.null(answer[[key]])) return(default)
    powers <- c(standard = 0, symbiplot = 0.5, principal = 1)
    if (!answer[[key]] %in% names(powers)) stop(key, " must be one of ", toString(names(powers)))
    powers[[answer[[key]]]]
  }
  both <- power("scaling", 1)
  powers <- c(row = power("row_scaling", both), col = power("col_scaling", both))
  layer <- function(name, k) array(case$answer[[name]][k, , ], dim(case$answer[[name]])[-1])
  values <- if (!is.null(case$answer$singular_values)) layer("singular_values", 1)
  problems <- character()
  signs <- NULL # the first row or column coordinates that pass fix the sign of each axis

  for (name in intersect(names(case$answer), names(answer))) {
    kind <- quantities[[name]]$kind
    points <- quantities[[name]]$points
    right <- layer(name, 1)
    allowed <- 10^-layer(name, 2)
    problems[name] <- tryCatch({
      given <- refca_matrix(answer[[name]], right, kind, points, case)
      used <- seq_len(ncol(given))
      right <- right[, used, drop = FALSE]
      allowed <- allowed[, used, drop = FALSE]
      if (kind == "inertias") given[is.na(given) & right == 0] <- 0
      if (kind == "coordinates") { # the file holds principal coordinates
        scale <- values[used]^(powers[[if (endsWith(points, "row")) "row" else "col"]] - 1)
        right <- sweep(right, 2, scale, "*")
        allowed <- sweep(allowed, 2, scale, "*")
      }
      if (kind %in% c("coordinates", "unscaled")) {
        own <- ifelse(colSums(given * right / allowed^2, na.rm = TRUE) < 0, -1, 1)
        right <- sweep(right, 2, if (is.null(signs)) own else signs, "*")
      }
      excess <- ifelse(is.na(given), Inf, abs(given - right) / allowed)
      excess[is.na(right)] <- 0
      if (any(excess > 1)) {
        worst <- which.max(excess)
        stop(sprintf(
          "[%s] is %.11g, should be %.11g", toString(arrayInd(worst, dim(right))),
          given[worst], right[worst]
        ))
      }
      if (is.null(signs) && kind == "coordinates" && points %in% names(powers)) signs <- own
      ""
    }, error = conditionMessage)
  }
  problems
}

# A quantity as a matrix like `right`: with its points in order, and no more dimensions than asked.
refca_matrix <- function(given, right, kind, points, case) {
  if (is.list(given) && !is.null(given[["error"]])) stop(given[["error"]])
  if (is.data.frame(given)) given <- as.matrix(given)
  if (!is.numeric(given) && !(is.logical(given) && all(is.na(given)))) stop("is not numeric")
  labels <- function(set) case$question[[if (set == "variable") "variables" else paste0(set, "_labels")]]
  select <- function(x, set, count) {
    kept <- if (set %in% names(case$kept)) case$kept[[set]] else seq_len(count)
    named <- if (case$by_label) rownames(x)
    if (length(named) && all(named %in% labels(set)) && !anyDuplicated(named)) {
      return(x[match(labels(set)[kept], named), , drop = FALSE])
    }
    if (nrow(x) == count) return(x)
    if (nrow(x) != length(labels(set))) stop("has ", nrow(x), " points instead of ", count)
    x[kept, , drop = FALSE]
  }
  one_row <- points == "" || (length(dim(given)) < 2 && length(labels(points)) == 1)
  given <- if (one_row) matrix(given, nrow = 1) else as.matrix(given)
  if (points != "") given <- select(given, points, nrow(right))
  if (kind == "table") given <- t(select(t(given), "col", ncol(right)))
  # Null dimensions at the end may be missing, and further dimensions are ignored.
  needed <- if (kind %in% c("spectrum", "inertias")) sum(right != 0) else ncol(right)
  if (ncol(given) < needed || (kind == "plain" && ncol(given) > needed)) {
    stop("has ", ncol(given), " values where ", needed, " are asked")
  }
  unname(unclass(given))[, seq_len(min(ncol(given), ncol(right))), drop = FALSE]
}
