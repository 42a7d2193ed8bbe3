#include "layers.h"

#include <cmath>

#include <fmt/format.h>

#include "sonde/core/errors.h"

namespace sonde::report {
namespace {

using Numbers = Canvas::Numbers;

constexpr double kBandOpacity = 0.2;

void RequireSize(const Numbers& numbers, std::size_t size, std::string_view what) {
  if (numbers.size() != size)
    throw InputError(fmt::format("{}: need {}, got {}", what, size, numbers.size()));
}

struct Extender {
  static void Add(Numbers& all, const Numbers& more) { all.insert(all.end(), more.begin(), more.end()); }

  void operator()(const Line& line) const {
    RequireSize(line.y, line.x.size(), "a line's y values");
    Add(x.edges, line.x);
    Add(y.values, line.y);
  }
  void operator()(const Band& band) const {
    RequireSize(band.lower, band.x.size(), "a band's lower limits");
    RequireSize(band.upper, band.x.size(), "a band's upper limits");
    // A lower limit that comes close to zero would stretch a logarithmic axis without end.
    if (!panel.y.log) Add(y.values, band.lower);
    Add(y.values, band.upper);
    Add(x.edges, band.x);
  }
  void operator()(const Scatter& scatter) const {
    RequireSize(scatter.y, scatter.x.size(), "a scatter's y values");
    const bool has_bars = !scatter.lower.empty() || !scatter.upper.empty();
    for (const Numbers* side : {&scatter.lower, &scatter.upper}) {
      RequireSize(*side, has_bars ? scatter.x.size() : 0, "the ends of error bars");
      Add(y.values, *side);
    }
    Add(x.values, scatter.x);
    Add(y.values, scatter.y);
  }
  void operator()(const Rule& rule) const {
    (rule.direction == Rule::Direction::kVertical ? x : y).values.push_back(rule.position);
  }
  void operator()(const Span& span) const { Add(x.edges, {span.from, span.to}); }
  void operator()(const HeatMap& map) const {
    RequireSize(map.grid.values, map.grid.x.size() * map.grid.y.size(), "a heat map's values");
    Add(x.edges, CellEdges(map.grid.x, panel.x.log));
    Add(y.edges, CellEdges(map.grid.y, panel.y.log));
  }
  void operator()(const Contour& contour) const {
    RequireSize(contour.grid.values, contour.grid.x.size() * contour.grid.y.size(), "a contour's values");
    Add(x.edges, contour.grid.x);
    Add(y.edges, contour.grid.y);
  }
  void operator()(const Bars& bars) const {
    RequireSize(bars.values, bars.names.size(), "the bars' values");
    Add(x.values, bars.values);
    x.edges.push_back(0);
    Add(y.edges, {0.6, 0.4 - static_cast<double>(bars.names.size())});
  }
  void operator()(const Areas& areas) const {
    for (const Areas::Polygon& polygon : areas.polygons) {
      RequireSize(polygon.y, polygon.x.size(), "a polygon's y values");
      Add(x.values, polygon.x);
      Add(y.values, polygon.y);
    }
  }
  void operator()(const Text& text) const {
    x.values.push_back(text.x);
    y.values.push_back(text.y);
  }

  const Panel& panel;
  Extent& x;
  Extent& y;
};

Numbers Fractions(const Scale& scale, Numbers values) {
  for (double& value : values) value = scale.Fraction(value);
  return values;
}

struct Painter {
  void operator()(const Line& line) const {
    canvas.DrawLine(Fractions(x, line.x), Fractions(y, line.y), line.stroke);
  }
  void operator()(const Band& band) const {
    canvas.DrawBand(Fractions(x, band.x), LowerEnds(band.lower), Fractions(y, band.upper), band.color,
                    kBandOpacity);
  }
  void operator()(const Scatter& scatter) const {
    const Numbers across = Fractions(x, scatter.x);
    const Numbers lower = LowerEnds(scatter.lower);
    Numbers bar_x, bar_y;
    for (std::size_t i = 0; i < lower.size(); ++i) {
      bar_x.insert(bar_x.end(), {across[i], across[i], NAN});
      bar_y.insert(bar_y.end(), {lower[i], y.Fraction(scatter.upper[i]), NAN});
    }
    if (!lower.empty()) canvas.DrawLine(bar_x, bar_y, {.color = scatter.color, .width = 0.6});
    canvas.DrawMarkers(across, Fractions(y, scatter.y), scatter.marker, scatter.size, scatter.color);
  }
  void operator()(const Rule& rule) const {
    if (rule.direction == Rule::Direction::kVertical) {
      canvas.DrawLine(Numbers(2, x.Fraction(rule.position)), {0, 1}, rule.stroke);
    } else {
      canvas.DrawLine({0, 1}, Numbers(2, y.Fraction(rule.position)), rule.stroke);
    }
  }
  void operator()(const Span& span) const {
    canvas.DrawBand(Fractions(x, {span.from, span.to}), {0, 0}, {1, 1}, span.color, kBandOpacity);
  }
  void operator()(const HeatMap& map) const {
    if (map.grid.values.empty()) return;
    canvas.DrawCells(Fractions(x, CellEdges(map.grid.x, panel.x.log)),
                     Fractions(y, CellEdges(map.grid.y, panel.y.log)), Fractions(*color, map.grid.values),
                     map.palette);
  }
  void operator()(const Contour& contour) const {
    canvas.DrawContours({Fractions(x, contour.grid.x), Fractions(y, contour.grid.y), contour.grid.values},
                        contour.levels, contour.stroke);
  }
  void operator()(const Bars& bars) const {
    for (std::size_t i = 0; i < bars.values.size(); ++i) {
      const double middle = -static_cast<double>(i);
      canvas.DrawBand({panel.x.log ? 0 : x.Fraction(0), x.Fraction(bars.values[i])},
                      Numbers(2, y.Fraction(middle - 0.35)), Numbers(2, y.Fraction(middle + 0.35)),
                      bars.color, 1);
    }
  }
  void operator()(const Areas& areas) const {
    for (const Areas::Polygon& polygon : areas.polygons)
      canvas.DrawPolygon(Fractions(x, polygon.x), Fractions(y, polygon.y), color->Fraction(polygon.value),
                         areas.palette);
  }
  void operator()(const Text& text) const {
    const double left = frame.left + x.Fraction(text.x) * frame.width;
    const double bottom = frame.bottom + y.Fraction(text.y) * frame.height;
    if (std::isfinite(left + bottom)) canvas.DrawText(left, bottom, text.text, {.size = kSmallFontSize});
  }

  // An interval that reaches below zero runs off the foot of a logarithmic axis.
  Numbers LowerEnds(Numbers ends) const {
    for (double& end : ends) end = panel.y.log && end <= 0 ? 0 : y.Fraction(end);
    return ends;
  }

  const Panel& panel;
  const Scale& x;
  const Scale& y;
  const Scale* color;
  const Box& frame;
  Canvas& canvas;
};

}  // namespace

void Extend(const Layer& layer, const Panel& panel, Extent& x, Extent& y) {
  std::visit(Extender{panel, x, y}, layer);
}

void DrawLayer(const Layer& layer, const Panel& panel, const Scale& x, const Scale& y, const Scale* color,
               const Box& frame, Canvas& canvas) {
  std::visit(Painter{panel, x, y, color, frame, canvas}, layer);
}

std::string LegendLabel(const Layer& layer) {
  const auto label = [](const auto& shape) {
    if constexpr (requires { shape.label; }) return shape.label;
    return std::string();
  };
  return std::visit(label, layer);
}

void DrawSample(const Layer& layer, Canvas& canvas) {
  const auto draw = [&]<typename Shape>(const Shape& shape) {
    if constexpr (requires { shape.stroke; }) {
      // White, which suits a dark map, would vanish on the page.
      if (shape.stroke.color == kWhite) canvas.DrawBand({0, 1}, {0.2, 0.2}, {0.8, 0.8}, kGray, 1);
      canvas.DrawLine({0, 1}, {0.5, 0.5}, shape.stroke);
    } else if constexpr (requires { shape.marker; }) {
      if (shape.color == kWhite) canvas.DrawBand({0, 1}, {0.1, 0.1}, {0.9, 0.9}, kGray, 1);
      canvas.DrawMarkers({0.5}, {0.5}, shape.marker, shape.size, shape.color);
    } else if constexpr (requires { shape.color; }) {
      canvas.DrawBand({0, 1}, {0.1, 0.1}, {0.9, 0.9}, shape.color,
                      std::is_same_v<Shape, Bars> ? 1 : kBandOpacity);
    }
  };
  std::visit(draw, layer);
}

}  // namespace sonde::report
