use fiberlift_io::Registry;

/// The formats that were compiled in. This is the only list of them. Of two that fit a file
/// equally well, the earlier reads it.
pub fn registry() -> Registry {
    let formats = [
        #[cfg(feature = "csv")]
        fiberlift_format_csv::csv(),
        #[cfg(feature = "csv")]
        fiberlift_format_csv::tsv(),
        #[cfg(feature = "graphml")]
        fiberlift_format_graphml::graphml(),
        #[cfg(feature = "gexf")]
        fiberlift_format_gexf::gexf(),
        #[cfg(feature = "xgmml")]
        fiberlift_format_xgmml::xgmml(),
        #[cfg(feature = "dot")]
        fiberlift_format_dot::dot(),
        #[cfg(feature = "mtx")]
        fiberlift_format_mtx::mtx(),
        #[cfg(feature = "parquet")]
        fiberlift_format_parquet::parquet(),
        #[cfg(feature = "parquet")]
        fiberlift_format_parquet::arrow(),
        #[cfg(feature = "mat")]
        fiberlift_format_array::mat(),
        #[cfg(feature = "numpy")]
        fiberlift_format_array::numpy(),
        #[cfg(feature = "sheet")]
        fiberlift_format_sheet::sheet(),
        #[cfg(feature = "zip")]
        fiberlift_format_zip::zip(),
        #[cfg(feature = "gml")]
        fiberlift_format_gml::gml(),
        #[cfg(feature = "pajek")]
        fiberlift_format_pajek::pajek(),
        #[cfg(feature = "cx")]
        fiberlift_format_json::cx(),
        #[cfg(feature = "nodelink")]
        fiberlift_format_json::node_link(),
        #[cfg(feature = "sif")]
        fiberlift_format_lists::sif(),
        #[cfg(feature = "lists")]
        fiberlift_format_lists::dimacs(),
        #[cfg(feature = "lists")]
        fiberlift_format_lists::metis(),
        #[cfg(feature = "lists")]
        fiberlift_format_lists::tgf(),
        #[cfg(feature = "bnet")]
        fiberlift_format_bnet::bnet(),
        #[cfg(feature = "matpower")]
        fiberlift_format_matpower::matpower(),
        #[cfg(feature = "picture")]
        fiberlift_format_picture::svg(),
        #[cfg(feature = "picture")]
        fiberlift_format_picture::png(),
        #[cfg(feature = "picture")]
        fiberlift_format_picture::html(),
        #[cfg(all(feature = "picture", feature = "dot"))]
        fiberlift_format_picture::pdf(fiberlift_format_dot::pdf().exporter),
        #[cfg(all(feature = "picture", not(feature = "dot")))]
        fiberlift_format_picture::pdf(None),
        #[cfg(all(feature = "dot", not(feature = "picture")))]
        fiberlift_format_dot::pdf(),
        fiberlift_spec::toml(),
        fiberlift_spec::json(),
        fiberlift_spec::matrix(),
        #[cfg(feature = "csv")]
        fiberlift_format_csv::adjacency_list(),
    ];
    let mut registry = Registry::default();
    formats.into_iter().for_each(|format| registry.register(format));
    registry
}
