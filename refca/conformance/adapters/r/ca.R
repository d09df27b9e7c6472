# summary() rounds contributions and cos2 to thousandths, so those of ca() are not passed on.
solve_case <- function(case) {
  if (case$method %in% c("ca", "subset_ca") && !has_empty_row_or_col(case)) return(simple(case))
  if (case$method %in% c("mca", "integer_mca", "specific_mca") && is.null(case$case_weights)) {
    return(multiple(case))
  }
  NULL
}

or_na <- function(positions) if (length(positions)) positions else NA

# The positions of the kept points among `labels`, which has the supplementary points too.
subset_of <- function(kept, active = seq_along(kept), labels = active) {
  if (all(kept)) NA else match(active[kept], labels)
}

# The entries of a vector, or the rows of a matrix, whose `labels` are among the `wanted` ones.
picked <- function(x, labels, wanted) {
  if (is.null(wanted)) return(NULL)
  rows <- which(toupper(labels) %in% toupper(wanted)) # R writes TRUE for True
  `rownames<-`(as.matrix(x)[rows, , drop = FALSE], labels[rows])
}

simple <- function(case) {
  whole <- bordered(case)
  fit <- ca::ca(whole$data,
    nd = case$n_dims, suprow = or_na(whole$rows), supcol = or_na(whole$cols),
    subsetrow = subset_of(case$kept_rows, rownames(case$counts), rownames(whole$data)),
    subsetcol = subset_of(case$kept_cols, colnames(case$counts), colnames(whole$data))
  )
  side <- function(prefix, active, new) {
    part <- function(name, wanted) {
      picked(fit[[paste0(prefix, name)]], fit[[paste0(prefix, "names")]], wanted)
    }
    c(
      prefixed(prefix,
        coordinates = axes(part("coord", active), case),
        weights = part("mass", active),
        distances = part("dist", active),
        inertias = part("inertia", active)
      ),
      prefixed(paste0("supplementary_", prefix),
        coordinates = axes(part("coord", new), case),
        distances = part("dist", new)
      )
    )
  }
  scree <- summary(fit, rows = FALSE, columns = FALSE)$scree
  c(
    list(
      singular_values = leading(fit$sv, case),
      inertia_shares = leading(scree[, 3], case) / 100,
      scaling = "standard"
    ),
    side("row", rownames(case$counts), rownames(case$below)),
    side("col", colnames(case$counts), colnames(case$beside))
  )
}

# coldist and colinertia are those of the Burt matrix whatever lambda is, and are not passed on.
multiple <- function(case) {
  kept <- !is_passive(case)
  whole <- bordered(case, below = NULL)
  fitted <- function(lambda, data = case$records, ...) {
    ca::mjca(data, nd = case$n_dims, lambda = lambda, ps = "=", subsetcat = subset_of(kept), ...)
  }
  delayedAssign("wide", fitted("indicator", whole$data, supcol = or_na(whole$cols)))
  delayedAssign("burt", fitted("Burt"))
  delayedAssign("adjusted", fitted("adjusted"))
  fit <- if (all(kept)) wide else fitted("indicator") # a subset with supcol may raise an error
  # The default analysis gives the same points for the records, where the eigenvalue exceeds 1/Q.
  has_axes <- isTRUE(fit$sv[max(case$n_dims, 2)]^2 > 1.001 / ncol(case$records))
  default <- has_axes && all(kept) && is.null(whole$cols)
  active <- function(x) picked(x, fit$levelnames, case$col_labels)
  added <- function(x) picked(x, wide$levelnames, case$supplementary_category_labels)
  c(
    list(
      singular_values = leading(fit$sv, case),
      total_inertia = fit$inertia.t,
      inertia_shares = leading(fit$inertia.e, case),
      col_scaling = if (default) "standard" else "principal"
    ),
    prefixed("burt", inertias = leading(burt$sv^2, case), shares = leading(burt$inertia.e, case)),
    prefixed("greenacre",
      inertias = leading(adjusted$sv^2, case), shares = leading(adjusted$inertia.e, case)
    ),
    prefixed("row",
      coordinates = axes(if (default) adjusted$rowpcoord else fit$rowpcoord, case),
      contributions = axes(fit$rowctr, case),
      squared_cosines = axes(fit$rowcor, case),
      weights = fit$rowmass,
      distances = fit$rowdist,
      inertias = fit$rowinertia
    ),
    prefixed("col",
      coordinates = axes(if (default) adjusted$colcoord else active(fit$colpcoord), case),
      contributions = axes(active(fit$colctr), case),
      squared_cosines = axes(active(fit$colcor), case),
      weights = active(fit$colmass)
    ),
    prefixed("supplementary_category",
      coordinates = axes(added(wide$colpcoord), case),
      squared_cosines = axes(added(wide$colcor), case)
    )
  )
}
