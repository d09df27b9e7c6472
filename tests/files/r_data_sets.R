# Save every data frame with two factors that these packages ship as CSV, SPSS and Stata files.
# For each, print a line of JSON with R's own cross-table of its first two factors.
folder <- commandArgs(trailingOnly = TRUE)[1]
for (package in c("datasets", "MASS", "vcd", "vcdExtra", "FactoMineR", "ca")) {
  message(package, " ", packageVersion(package))
  for (item in data(package = package)$results[, "Item"]) {
    place <- new.env()
    suppressWarnings(data(list = item, package = package, envir = place))
    frame <- place[[item]]
    if (!is.data.frame(frame) || !all(vapply(frame, function(x) is.null(dim(x)), TRUE))) next
    frame <- droplevels(as.data.frame(frame))
    names(frame) <- substr(gsub("[^A-Za-z0-9]+", "_", names(frame)), 1, 30)
    factors <- names(frame)[vapply(frame, function(x) nlevels(x) %in% 2:12, TRUE)]
    if (length(factors) < 2) next
    path <- file.path(folder, paste0(package, "-", item))
    write.csv(frame, paste0(path, ".csv"), na = "", fileEncoding = "UTF-8")
    try(haven::write_sav(frame, paste0(path, ".sav")), silent = TRUE)
    try(haven::write_dta(frame, paste0(path, ".dta")), silent = TRUE)
    counts <- table(frame[factors[1:2]])
    counts <- counts[rowSums(counts) > 0, colSums(counts) > 0, drop = FALSE]
    line <- list(
      name = basename(path), columns = names(frame), factors = factors[1:2],
      rows = I(rownames(counts)), cols = I(colnames(counts)), counts = unclass(counts)
    )
    cat(jsonlite::toJSON(line, auto_unbox = TRUE), "\n")
  }
}
