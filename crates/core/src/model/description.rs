/// What a picture must say of a network whose clusters were found, beyond what it shows.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Description {
    /// What the user calls the network, such as the name of its file. It may be empty.
    pub name: String,
    /// What one of its clusters is, such as `fiber` or `approximate cluster`.
    pub cluster_noun: String,
    /// How the clusters came about, on one line. It is empty for the minimum balanced colouring.
    pub remark: String,
}

impl Description {
    /// The least that must be said of approximate clusters.
    pub fn of_estimate() -> Self {
        Description {
            name: String::new(),
            cluster_noun: "approximate cluster".into(),
            remark: "an estimate: approximate clusters".into(),
        }
    }
}
