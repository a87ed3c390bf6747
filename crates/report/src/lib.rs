//! SVG plots and an offline HTML report for Wirebasket.
