# Print, as JSON lines, the tables and records that some R packages ship. See false_alarms.py.
emit <- function(name, kind, ...) {
  cat(jsonlite::toJSON(list(name = name, kind = kind, ...), auto_unbox = TRUE, digits = NA,
                       na = "null"), "\n")
}
emit_table <- function(name, x) {
  x <- unclass(as.matrix(x))
  if (min(dim(x)) > 1 && sum(x, na.rm = TRUE) > 0) {
    emit(name, "table", counts = matrix(x, nrow(x)), rows = rownames(x), cols = colnames(x))
  }
}
# Every two-way margin and, with three or four variables, every two-way slice.
emit_array <- function(name, x) {
  ways <- length(dim(x))
  for (two in combn(ways, 2, simplify = FALSE)) {
    place <- paste0(name, "[", paste(two, collapse = ","), "]")
    emit_table(place, apply(x, two, sum))
    if (ways %in% 3:4) {
      slices <- asplit(x, setdiff(seq_len(ways), two))
      for (k in seq_along(slices)) emit_table(paste0(place, " slice ", k), slices[[k]])
    }
  }
}
counted <- list(smoke = 1:4, children = 1:8, mortality = 1:18, health = 1:115)

# These packages also hold matrices of measurements, so only their objects of class table are used.
mixed <- c("datasets", "MASS", "gnm")

for (package in c("vcd", "vcdExtra", "ca", "FactoMineR", mixed)) {
  emit(package, "version", version = as.character(packageVersion(package)))
  for (item in sub(" .*", "", data(package = package)$results[, "Item"])) {
    found <- new.env()
    suppressWarnings(data(list = item, package = package, envir = found))
    x <- found[[item]]
    name <- paste0(package, "::", item)
    if (package %in% mixed && !is.table(x)) next
    if (is.array(x)) {
      if (length(dim(x)) > 1) emit_array(name, x)
    } else if (item %in% names(counted)) {
      emit_table(name, x[counted[[item]]])
    } else {
      factors <- Filter(is.factor, x)
      frequency <- if (item == "Cormorants") NULL else intersect(c("Freq", "count"), names(x))
      if (length(factors) < 2) next
      emit(name, "records", columns = lapply(factors, as.integer))
      if (length(frequency)) {
        emit(name, "frequencies", columns = as.list(x))
        emit_array(name, tapply(x[[frequency[1]]], factors, sum, default = 0))
      }
    }
  }
}
