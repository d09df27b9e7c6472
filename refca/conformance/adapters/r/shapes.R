# Convert a case to the objects that R packages take, and their results to those of an answer.

# Whole counts stay integers, if they fit into 32 bits. Categories become factors, except in
# integer_mca. `below` holds the supplementary rows or new records, `beside` the supplementary
# columns or variables, and `numbers` the numeric supplementary variables.
read_case <- function(line) {
  case <- jsonlite::fromJSON(line, simplifyDataFrame = FALSE)
  case$method <- sub("^relabelled_", "", case$method) # in R, every label becomes text
  labelled <- function(values, rows, cols, factors = case$method != "integer_mca") {
    if (is.null(values)) return(NULL)
    dimnames(values) <- list(rows, cols)
    if (is.null(case[["records"]])) return(values)
    values <- as.data.frame(values)
    if (factors) values[] <- lapply(values, factor)
    values
  }
  either <- function(...) Find(Negate(is.null), case[c(...)]) # `$` would match parts of names
  columns <- either("variables", "col_labels")
  case$below <- labelled(
    either("supplementary_rows", "new_records"), case$supplementary_row_labels, columns
  )
  case$beside <- labelled(
    either("supplementary_cols", "supplementary_variables"), case$row_labels,
    either("supplementary_col_labels", "supplementary_variable_labels")
  )
  case$numbers <- labelled(
    case[["supplementary_numeric"]], case$row_labels, case$supplementary_numeric_labels, FALSE
  )
  case$counts <- labelled(case$counts, case$row_labels, columns)
  case$records <- labelled(case$records, case$row_labels, columns)
  if (is.matrix(case$categories)) case$categories <- asplit(case$categories, 1) # of equal length
  if (is.factor(case$records[[1]])) case$records[] <- Map(factor, case$records, case$categories)
  case
}

# One table of the active and the supplementary points, in the order that the case suggests. With
# it come the positions of each kind of supplementary point, or NULL. The cells in which a
# supplementary row meets a supplementary column are filled with arbitrary values.
bordered <- function(case, below = case$below, beside = case$beside, numbers = NULL) {
  data <- if (is.null(case[["records"]])) case$counts else case$records
  for (part in Filter(Negate(is.null), list(beside, numbers))) {
    data <- cbind(data, part)
    if (!is.null(below)) below <- cbind(below, part[rep(1, nrow(below)), , drop = FALSE])
  }
  data <- rbind(data, below)
  ordered <- function(labels, order) union(intersect(as.character(order), labels), labels)
  rows <- ordered(rownames(data), case$row_order)
  cols <- ordered(colnames(data), case$col_order)
  list(
    data = data[rows, cols, drop = FALSE],
    rows = positions(rows %in% rownames(below)),
    cols = positions(cols %in% colnames(beside)),
    numbers = positions(cols %in% colnames(numbers))
  )
}

positions <- function(chosen) if (any(chosen)) which(chosen)

# The variable and the category of each column of the indicator table, without unused categories.
columns_of <- function(case) {
  used <- Map(intersect, case$categories, lapply(case$records, as.vector))
  list(variable = rep(case$variables, lengths(used)), category = unlist(used))
}

is_passive <- function(case) {
  named <- paste(case$passive[, 1], case$passive[, 2])
  with(columns_of(case), paste(variable, category) %in% named)
}

# Some adapters decline such a table, or leave out its df.
has_empty_row_or_col <- function(case) {
  sums <- function(side) side(case$counts, na.rm = TRUE)
  !is.null(case$counts) && any(c(sums(rowSums), sums(colSums)) == 0)
}

# The first n_dims axes, or as many as the package kept; NULL for NULL.
axes <- function(points, case) {
  if (is.null(points)) return(NULL)
  points <- as.matrix(points)
  points[, seq_len(min(case$n_dims, ncol(points))), drop = FALSE]
}
leading <- function(values, case) head(as.vector(values), case$n_dims)

# The part of each dimension, from each point's cumulative sums.
increments <- function(sums) sums - cbind(0, sums)[, seq_len(ncol(sums)), drop = FALSE]

# Name quantities with a prefix, and drop those that are NULL. An error fails only its quantity.
prefixed <- function(prefix, ...) {
  value <- function(k) tryCatch(...elt(k), error = function(e) list(error = conditionMessage(e)))
  values <- lapply(seq_len(...length()), value)
  Filter(Negate(is.null), setNames(values, paste0(prefix, "_", ...names())))
}
