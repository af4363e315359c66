//! Which columns of a table hold the position, the colour and the normal.

use glam::DVec3;

use super::dialect::{Cell, Dialect};
use super::{MOST_CELLS, is_comment, lone_count, numbers};

/// The headings of each of three columns, in lower case and with only their letters.
type Headings = [&'static [&'static str]; 3];

const POSITION: Headings = [
    &["x", "easting", "east", "e", "posx", "positionx", "pointx", "xcoord", "xcoordinate"],
    &["y", "northing", "north", "n", "posy", "positiony", "pointy", "ycoord", "ycoordinate"],
    &[
        "z",
        "elevation",
        "elev",
        "height",
        "h",
        "altitude",
        "posz",
        "positionz",
        "pointz",
        "zcoord",
        "zcoordinate",
    ],
];
const COLOR: Headings = [&["r", "red", "rf"], &["g", "green", "gf"], &["b", "blue", "bf"]];
const NORMAL: Headings = [&["nx", "normalx"], &["ny", "normaly"], &["nz", "normalz"]];

pub(super) struct Columns {
    pub position: [usize; 3],
    pub color: Option<[usize; 3]>,
    pub normal: Option<[usize; 3]>,
}

type Row<'a> = Vec<Cell<'a>>;

impl Columns {
    /// The columns of a table that starts with these lines, and the first line after its titles.
    pub fn of<'a>(lines: &[&'a str], dialect: Dialect) -> Option<(Self, usize)> {
        let row = |line: &'a str| -> Row<'a> { dialect.cells(line).take(MOST_CELLS).collect() };
        let data = |&line| if is_comment(line) { Row::new() } else { row(line) };
        let rows = Vec::from_iter(lines.iter().map(data));
        let is_point = |row: &Row| row.iter().filter(|cell| cell.number.is_some()).count() >= 3;
        let first = rows.iter().position(is_point)?;
        let headings =
            lines[..first].iter().rev().map(|line| line.trim_start_matches(['#', '/', '%', ' ']));
        let named = headings.filter_map(|line| Self::named(&row(line))).next();
        let fits = |columns: &Self| rows.iter().any(|row| numbers(row, columns.position).is_some());
        let columns = named.filter(fits).or_else(|| Self::guessed(&rows))?;
        // A count, or a point that is damaged, is not a title.
        let is_data = |row: &Row| {
            let found = columns.position.iter().filter_map(|&column| row.get(column)?.number);
            found.count() >= 2 || lone_count(row).is_some()
        };
        let start = rows.iter().position(is_data)?;
        Some((columns, start))
    }

    /// How many cells of a line matter.
    pub fn width(&self) -> usize {
        let all = [Some(self.position), self.color, self.normal].into_iter().flatten().flatten();
        all.max().unwrap_or(0) + 1
    }

    fn named(headings: &Row) -> Option<Self> {
        // A unit in brackets belongs to the heading before it, even where spaces part the cells.
        let names = headings.iter().filter(|cell| !cell.text.starts_with(['(', '['])).map(|cell| {
            let name = cell.text.split(['(', '[']).next().unwrap_or_default();
            name.replace(|c: char| !c.is_alphabetic(), "").to_lowercase()
        });
        let names = Vec::from_iter(names);
        let find = |wanted: Headings| {
            let column = |wanted: &&str| names.iter().position(|name| name == wanted);
            let [x, y, z] = wanted.map(|spellings| spellings.iter().find_map(column));
            Some([x?, y?, z?])
        };
        Some(Self { position: find(POSITION)?, color: find(COLOR), normal: find(NORMAL) })
    }

    /// The position is the first three numbers. The rest are known by their values.
    fn guessed(rows: &[Row]) -> Option<Self> {
        let filled = |first| rows.iter().filter(|row| numbers(row, from(first)).is_some()).count();
        let counts = Vec::from_iter((0..MOST_CELLS).map(filled));
        let most = counts.iter().copied().max().filter(|&most| most > 0)?;
        let is_filled = |first: &usize| 2 * counts[*first] > most;
        let mut first = (0..MOST_CELLS).find(is_filled)?;
        let values =
            |first| Vec::from_iter(rows.iter().filter_map(|row| numbers(row, from(first))));
        if counts.get(first + 1) == Some(&counts[first]) && is_numbered(&values(first)) {
            first += 1;
        }
        let others = Vec::from_iter((first + 3..MOST_CELLS).filter(is_filled));
        let normal = others.iter().copied().find(|&first| are_normals(&values(first)));
        let is_free = |first: &usize| normal.is_none_or(|normal| first.abs_diff(normal) >= 3);
        let mut colors = others.into_iter().filter(is_free).filter(|&at| are_colors(&values(at)));
        let color = match (colors.next(), colors.next()) {
            // PTS has an intensity before the colour; other programs have an alpha after it.
            (Some(early), Some(late)) if late == early + 1 => {
                let is_alpha = values(late).iter().all(|rgb| rgb[2] == 255.0);
                let is_intensity = values(early).windows(2).all(|pair| pair[0][0] == pair[1][0]);
                Some(if is_alpha && !is_intensity { early } else { late })
            }
            (only, _) => only,
        };
        Some(Self { position: from(first), color: color.map(from), normal: normal.map(from) })
    }
}

fn from(first: usize) -> [usize; 3] {
    [first, first + 1, first + 2]
}

/// Whether the first column counts the points, as a surveyor's list does. The first row of a grid
/// counts up too, but its second column stays the same.
fn is_numbered(rows: &[[f64; 3]]) -> bool {
    rows.len() >= 3
        && rows.windows(2).all(|pair| pair[0][0].fract() == 0.0 && pair[1][0] == pair[0][0] + 1.0)
        && rows.iter().any(|row| row[1].fract() != 0.0 && row[1] != rows[0][1])
}

/// Whether most are one unit long. Pure red, green and blue are too, but are taken for colours.
fn are_normals(rows: &[[f64; 3]]) -> bool {
    let is_unit = |row: &&[f64; 3]| (DVec3::from(**row).length_squared() - 1.0).abs() < 0.02;
    let are_primaries = rows.as_flattened().iter().all(|&value| value == 0.0 || value == 1.0);
    10 * rows.iter().filter(is_unit).count() >= 9 * rows.len()
        && (!are_primaries || rows.iter().all(|row| *row == [0.0, 0.0, 1.0]))
}

/// Whether all are fractions, or all are whole numbers of up to 16 bits.
fn are_colors(rows: &[[f64; 3]]) -> bool {
    let values = || rows.as_flattened().iter();
    values().all(|value| (0.0..=1.0).contains(value))
        || values().all(|value| value.fract() == 0.0 && (0.0..=65535.0).contains(value))
}
