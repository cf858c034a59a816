//! The results, printed as Markdown tables.

use std::{fmt, time::Duration};

#[derive(Clone, Copy)]
pub enum Amount {
    Time(Duration),
    Bytes(usize),
}

impl From<Duration> for Amount {
    fn from(time: Duration) -> Amount {
        Amount::Time(time)
    }
}

impl Amount {
    fn size(self) -> f64 {
        match self {
            Amount::Time(time) => time.as_secs_f64(),
            Amount::Bytes(bytes) => bytes as f64,
        }
    }
}

impl fmt::Display for Amount {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self, self.size()) {
            (Amount::Time(_), seconds @ 1.0..) => write!(f, "{} s", rounded(seconds)),
            (Amount::Time(_), seconds) => write!(f, "{} ms", rounded(seconds * 1e3)),
            (Amount::Bytes(_), bytes) => write!(f, "{} MB", rounded(bytes / 1e6)),
        }
    }
}

fn rounded(number: f64) -> String {
    let decimals = usize::from(number < 100.0) + usize::from(number < 10.0);
    format!("{number:.decimals$}")
}

#[derive(Clone, Copy)]
pub enum Target {
    /// Ours is at most so many times the other.
    AtMost(f64),
    /// The other takes at least so many times as long.
    Faster(f64),
    /// A figure that is only reported.
    None,
}

#[derive(Default)]
pub struct Report {
    targets: Vec<[String; 6]>,
    others: Vec<[String; 4]>,
}

impl Report {
    /// Records our figure beside another, which has a name.
    pub fn compare(
        &mut self,
        what: &str,
        ours: impl Into<Amount>,
        other: (&str, impl Into<Amount>),
        target: Target,
    ) {
        let (ours, name, other) = (ours.into(), other.0, other.1.into());
        let ratio = ours.size() / other.size();
        let (what, ours, beside) = (
            what.to_owned(),
            ours.to_string(),
            format!("{name}: {other}"),
        );
        let (shown, wanted, is_met) = match target {
            Target::AtMost(limit) => (
                format!("{}x", rounded(ratio)),
                format!("at most {limit}x"),
                ratio <= limit,
            ),
            Target::Faster(least) => (
                format!("{}x faster", rounded(1.0 / ratio)),
                format!("at least {least}x"),
                1.0 / ratio >= least,
            ),
            Target::None => {
                return self
                    .others
                    .push([what, ours, beside, format!("{}x", rounded(ratio))]);
            }
        };
        self.targets
            .push([what, ours, beside, shown, wanted, verdict(is_met)]);
    }

    /// Records a target that is not a ratio.
    pub fn check(&mut self, what: &str, found: impl ToString, wanted: &str, is_met: bool) {
        let none = String::new;
        self.targets.push([
            what.to_owned(),
            found.to_string(),
            none(),
            none(),
            wanted.to_owned(),
            verdict(is_met),
        ]);
    }

    pub fn not_measured(&mut self, what: &str, why: &str) {
        eprintln!("Not measured: {what}: {why}");
        let none = String::new;
        self.targets.push([
            what.to_owned(),
            none(),
            why.to_owned(),
            none(),
            none(),
            "not measured".to_owned(),
        ]);
    }
}

fn verdict(is_met: bool) -> String {
    if is_met { "met" } else { "MISSED" }.to_owned()
}

fn table<const N: usize>(
    f: &mut fmt::Formatter<'_>,
    heads: [&str; N],
    rows: &[[String; N]],
) -> fmt::Result {
    if rows.is_empty() {
        return Ok(());
    }
    let widths: [usize; N] = std::array::from_fn(|at| {
        rows.iter()
            .map(|row| row[at].len())
            .fold(heads[at].len(), usize::max)
    });
    writeln!(f)?;
    for row in [
        heads.map(String::from),
        widths.map(|width| "-".repeat(width)),
    ]
    .iter()
    .chain(rows)
    {
        row.iter()
            .zip(widths)
            .try_for_each(|(cell, width)| write!(f, "| {cell:width$} "))?;
        writeln!(f, "|")?;
    }
    Ok(())
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        table(
            f,
            [
                "Measured",
                "hydra-tui",
                "Beside",
                "Ratio",
                "Target",
                "Result",
            ],
            &self.targets,
        )?;
        table(
            f,
            ["Without a target", "hydra-tui", "Beside", "Ratio"],
            &self.others,
        )
    }
}
