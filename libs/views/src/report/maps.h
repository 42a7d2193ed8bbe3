#pragma once

#include <vector>

#include "report/json.h"
#include "report/mixture.h"
#include "report/probe.h"
#include "report/subject.h"

// The model along one variable, over two, and over three components of a mixture. The number of predictions
// is bounded, and goes to the variables that come first in `ranked`. Each result is an array, as in
// types.d.ts.
namespace sonde::views {

OrderedJson SlicesJson(const Subject& subject, Probe& probe, const std::vector<Index>& ranked);

// The first is the finest, and is the one to show at first.
OrderedJson PlanesJson(const Subject& subject, Probe& probe, const std::vector<Index>& ranked);
OrderedJson TrianglesJson(const Subject& subject, const Probe& probe, const Mixture& mixture,
                          const std::vector<Index>& ranked);

}  // namespace sonde::views
