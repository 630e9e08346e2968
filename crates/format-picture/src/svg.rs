use std::io::Write;

use fiberlift_io::Result;
use fiberlift_xml::Markup;

use crate::font::Font;
use crate::scene::{Pen, Point, Scene, Shape};
use crate::style::Request;

const MILLIMETRES_A_POINT: f64 = 25.4 / 72.0;

fn number(value: f64) -> String {
    // Adding zero turns -0 into 0.
    ((value * 100.0).round() / 100.0 + 0.0).to_string()
}

fn points(points: &[Point]) -> String {
    points
        .iter()
        .map(|point| format!("{},{}", number(point.x), number(point.y)))
        .collect::<Vec<_>>()
        .join(" ")
}

fn stroke(pen: &Pen) -> Vec<(&'static str, String)> {
    let mut attributes =
        vec![("stroke", pen.color.to_string()), ("stroke-width", number(pen.width))];
    if pen.opacity < 1.0 {
        attributes.push(("stroke-opacity", format!("{:.3}", pen.opacity)));
    }
    if !pen.dashes.is_empty() {
        attributes.push((
            "stroke-dasharray",
            pen.dashes.iter().map(|dash| number(dash * pen.width)).collect::<Vec<_>>().join(" "),
        ));
    }
    attributes
}

fn borrowed<'a>(attributes: &'a [(&'a str, String)]) -> Vec<(&'a str, &'a str)> {
    attributes.iter().map(|(key, value)| (*key, value.as_str())).collect()
}

pub(crate) fn draw(
    scene: &Scene,
    _: &Font,
    request: &dyn Request,
    out: &mut dyn Write,
) -> Result<()> {
    let frame = [
        ("x", scene.corner.x),
        ("y", scene.corner.y),
        ("width", scene.size.x),
        ("height", scene.size.y),
    ]
    .map(|(key, value)| (key, number(value)));
    let frame = borrowed(&frame);
    let view = frame.iter().map(|(_, value)| *value).collect::<Vec<_>>().join(" ");
    let [width, height] = [scene.size.x, scene.size.y].map(|side| match scene.is_printed {
        true => number(side * scene.unit * MILLIMETRES_A_POINT) + "mm",
        false => number(side),
    });
    let root = [
        ("xmlns", "http://www.w3.org/2000/svg"),
        ("width", &width),
        ("height", &height),
        ("viewBox", &view),
        ("font-family", "DejaVu Sans, Verdana, sans-serif"),
        ("fill", "none"),
    ];
    let mut markup = Markup::document("svg", &root, &request.provenance());
    markup
        .text_element("title", &[], &scene.title)
        .line()
        .empty("rect", &[&frame[..], &[("fill", "#ffffff")]].concat())
        .line();
    for shape in &scene.shapes {
        out.write_all(element(&mut markup, shape).line().take().as_bytes())?;
    }
    Ok(out.write_all(markup.close("svg").line().take().as_bytes())?)
}

fn element<'a>(markup: &'a mut Markup, shape: &Shape) -> &'a mut Markup {
    match shape {
        Shape::Disc { center, radius, fill, outline } => {
            let mut attributes = vec![
                ("cx", number(center.x)),
                ("cy", number(center.y)),
                ("r", number(*radius)),
                ("fill", fill.to_string()),
            ];
            attributes.extend(outline.iter().flat_map(stroke));
            markup.empty("circle", &borrowed(&attributes))
        }
        Shape::Line { curve, pen } => {
            let path = ("d", format!("M{}C{}", points(&curve.0[..1]), points(&curve.0[1..])));
            markup.empty("path", &borrowed(&[vec![path], stroke(pen)].concat()))
        }
        Shape::Polyline { points: corners, pen } => {
            let own = vec![("points", points(corners)), ("stroke-linejoin", "round".into())];
            markup.empty("polyline", &borrowed(&[own, stroke(pen)].concat()))
        }
        Shape::Quad { corners, fill } => {
            markup.empty("polygon", &[("points", &points(corners)), ("fill", &fill.to_string())])
        }
        Shape::Text(text) => {
            let foot = text.foot();
            let mut attributes = vec![
                ("x", number(foot.x)),
                ("y", number(foot.y)),
                ("font-size", number(text.size)),
                ("text-anchor", ["start", "middle", "end"][(2.0 * text.anchor) as usize].into()),
                ("fill", text.color.to_string()),
            ];
            attributes.extend(
                text.is_turned.then(|| ("transform", format!("rotate(-90 {})", points(&[foot])))),
            );
            markup.text_element("text", &borrowed(&attributes), &text.text)
        }
    }
}
