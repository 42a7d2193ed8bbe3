#pragma once

#include <string>
#include <vector>

#include "canvas.h"
#include "scale.h"
#include "sonde/report/internal/figure.h"

// What each kind of layer asks of the axes, and how it is drawn.
namespace sonde::report {

// What an axis has to show: values, which get a margin, and edges, which do not.
struct Extent {
  std::vector<double> values, edges;
};

// Throws InputError if sizes within the layer differ.
void Extend(const Layer& layer, const Panel& panel, Extent& x, Extent& y);

// `color` is needed for a heat map and for areas.
void DrawLayer(const Layer& layer, const Panel& panel, const Scale& x, const Scale& y, const Scale* color,
               const Box& frame, Canvas& canvas);

// Empty for a layer that stays out of the legend.
std::string LegendLabel(const Layer& layer);
// Draws what stands for the layer in the legend.
void DrawSample(const Layer& layer, Canvas& canvas);

}  // namespace sonde::report
