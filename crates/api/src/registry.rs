use fiberlift_io::Registry;

/// The formats that were compiled in. This is the only list of them.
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
        #[cfg(feature = "picture")]
        fiberlift_format_picture::svg(),
        #[cfg(feature = "picture")]
        fiberlift_format_picture::png(),
        #[cfg(feature = "dot")]
        fiberlift_format_dot::pdf(),
        fiberlift_spec::toml(),
        fiberlift_spec::json(),
        fiberlift_spec::matrix(),
    ];
    let mut registry = Registry::default();
    formats.into_iter().for_each(|format| registry.register(format));
    registry
}
