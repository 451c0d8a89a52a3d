//! Curves as inline SVG.

use std::ops::Range;

use plotters::prelude::*;

use super::element;
use crate::finding::Plot;
use crate::report::terminal::printable;

const SIZE: (u32, u32) = (640, 360);

/// Okabe and Ito's colours, which colour-blind readers can tell apart.
const COLOURS: [RGBColor; 6] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
];

/// The legend is HTML, so that it wraps on a narrow screen and hides no curve.
pub(super) fn figure(plot: &Plot) -> String {
    let drawing = svg(plot).unwrap_or_else(|| "<p>No point of these curves has a value to draw.</p>".into());
    let keys = plot.curves.iter().zip(COLOURS.iter().cycle()).map(|(curve, RGBColor(red, green, blue))| {
        element(&format!("span class=\"key\" style=\"border-color: rgb({red}, {green}, {blue})\""), &curve.label)
    });
    let caption = element("strong", &plot.title) + &keys.collect::<String>();
    format!("<figure>{drawing}<figcaption>{caption}</figcaption></figure>\n")
}

/// A logarithmic axis is drawn as a linear one in the exponent.
#[derive(Clone, Copy)]
struct Axis {
    is_logarithmic: bool,
}

impl Axis {
    fn position(self, value: f64) -> f64 {
        if self.is_logarithmic { value.log10() } else { value }
    }

    fn label(self, position: f64, range: &Range<f64>) -> String {
        let value = if self.is_logarithmic { 10f64.powf(position) } else { position };
        let relative_width = (range.end - range.start) / if self.is_logarithmic { 1.0 } else { position.abs() };
        let decimals = (2.0 - relative_width.log10()).clamp(2.0, 12.0) as usize;
        match format!("{value:.decimals$e}").parse().unwrap_or(value) {
            _ if !self.is_logarithmic && relative_width > 1e9 => "0".into(),
            rounded if (1e-3..1e6).contains(&f64::abs(rounded)) => rounded.to_string(),
            rounded => format!("{rounded:e}"),
        }
    }
}

/// Positions beyond this, or ranges narrower than its inverse, overflow in the search for ticks.
const LARGEST_POSITION: f64 = 1e280;

fn range(positions: impl Iterator<Item = f64> + Clone, margin: f64) -> Option<Range<f64>> {
    let (low, high) = (positions.clone().reduce(f64::min)?, positions.reduce(f64::max)?);
    let size = low.abs().max(high.abs());
    let margin = match high - low {
        _ if size < LARGEST_POSITION.recip() => 1.0,
        width if width <= 1e-9 * size => 0.1 * size,
        width => margin * width,
    };
    Some(low - margin..high + margin)
}

fn svg(plot: &Plot) -> Option<String> {
    let (x_axis, y_axis) = (Axis { is_logarithmic: plot.log_x }, Axis { is_logarithmic: plot.log_y });
    let place = |&(x, y): &(f64, f64)| (x_axis.position(x), y_axis.position(y));
    let curves: Vec<Vec<_>> = plot.curves.iter().map(|curve| curve.points.iter().map(place).collect()).collect();
    let is_drawn = |point: &(f64, f64)| point.0.abs() < LARGEST_POSITION && point.1.abs() < LARGEST_POSITION;
    let points = curves.iter().flatten().copied().filter(is_drawn);
    let (xs, ys) = (range(points.clone().map(|point| point.0), 0.0)?, range(points.map(|point| point.1), 0.05)?);

    let mut svg = String::new();
    {
        let area = SVGBackend::with_string(&mut svg, SIZE).into_drawing_area();
        let mut builder = ChartBuilder::on(&area);
        builder.margin(10).margin_right(30).x_label_area_size(44).y_label_area_size(72);
        let mut chart = builder.build_cartesian_2d(xs.clone(), ys.clone()).ok()?;
        chart
            .configure_mesh()
            .x_labels(7)
            .y_labels(7)
            .max_light_lines(0)
            .bold_line_style(BLACK.mix(0.1))
            .label_style(("sans-serif", 17))
            .x_desc(printable(&plot.x_label))
            .x_label_formatter(&|x| x_axis.label(*x, &xs))
            .y_label_formatter(&|y| y_axis.label(*y, &ys))
            .draw()
            .ok()?;
        if let Some(x) = plot.mark.map(|mark| x_axis.position(mark)).filter(|x| (xs.start..=xs.end).contains(x)) {
            chart.draw_series(DashedLineSeries::new([(x, ys.start), (x, ys.end)], 5, 4, BLACK.mix(0.6).into())).ok()?;
        }
        for (curve, colour) in curves.iter().zip(COLOURS.iter().cycle()) {
            for stretch in curve.split(|point| !is_drawn(point)).filter(|stretch| !stretch.is_empty()) {
                // A few points are the values of an integer, or stand alone, and are shown as dots too.
                let dot = if stretch.len() <= 16 { 3 } else { 0 };
                let line = LineSeries::new(stretch.iter().copied(), colour.filled().stroke_width(2));
                chart.draw_series(line.point_size(dot)).ok()?;
            }
        }
    }
    // Inside HTML the namespace is implied, and the page then names no address at all.
    Some(svg.replacen(" xmlns=\"http://www.w3.org/2000/svg\"", " role=\"img\"", 1))
}
