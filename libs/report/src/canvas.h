#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "sonde/report/internal/figure.h"

namespace sonde::report {

inline constexpr double kFontSize = 9;
inline constexpr double kSmallFontSize = 8;

// In points, from the lower left corner of the canvas.
struct Box {
  double left = 0;
  double bottom = 0;
  double width = 0;
  double height = 0;

  double right() const { return left + width; }
  double top() const { return bottom + height; }
};

struct TextStyle {
  enum class Anchor { kLeft, kCenter, kRight };

  Anchor anchor = Anchor::kCenter;
  double size = kFontSize;
  Color color = kBlack;
  bool is_upright = true;
};

// A gnuplot script in the making: the only place that knows gnuplot's language. Shapes are given as
// fractions of the box that the next call of Flush names, and are clipped to it.
class Canvas {
 public:
  using Numbers = std::vector<double>;

  Canvas(double width, double height, Format format) : width_(width), height_(height), format_(format) {}

  // NaN breaks a line or a band, and drops a marker or a cell.
  void DrawLine(const Numbers& x, const Numbers& y, const Stroke& stroke);
  void DrawBand(const Numbers& x, const Numbers& lower, const Numbers& upper, Color color, double opacity);
  void DrawMarkers(const Numbers& x, const Numbers& y, Marker marker, double size, Color color);
  // Cells between the edges, x varying fastest. Their values are fractions of the palette.
  void DrawCells(const Numbers& x_edges, const Numbers& y_edges, const Numbers& values,
                 HeatMap::Palette palette);
  void DrawPolygon(const Numbers& x, const Numbers& y, double value, HeatMap::Palette palette);
  void DrawContours(const Grid& grid, Numbers levels, const Stroke& stroke);

  // At a position in points, unclipped. `y` is the middle of the line.
  void DrawText(double x, double y, std::string_view text, const TextStyle& style = {});

  void Flush(const Box& box);

  // Runs gnuplot on all that has been flushed.
  std::string Finish() const;

 private:
  // Returns the name of a new data block.
  std::string AddData(std::string_view rows);

  double width_;
  double height_;
  Format format_;
  int blocks_ = 0;
  std::string data_;
  std::string commands_;
  std::vector<std::string> shapes_;
};

}  // namespace sonde::report
