#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "report/json.h"
#include "report/mixture.h"
#include "report/subject.h"

namespace sonde::views {

// The values of one variable at which a picture asks the model.
struct Sweep {
  // Numbers increase. Labels, which are given by their positions, come with the most promising first.
  Vector values;
  // Whether they are drawn as separate bands, rather than along a scale.
  bool is_discrete = false;
  // The number of labels for which there was no room.
  Index omitted = 0;
};

// The point through which a picture passes: it gives the variables that the picture does not vary.
struct BasePoint {
  Vector point;
  // "the best point", "trial 12"
  std::string name;
};

// A Survey has the first quantities, up to this many, and any desirability.
inline constexpr Index kMostSurveyed = 12;

// Asks the model about lines and planes through the answer, within the rules.
class Probe {
 public:
  Probe(const Subject& subject, const std::optional<Mixture>& mixture);

  // The middle of a region's ranges or of a front, the best of any other answer, the nearest miss, or the
  // best reading.
  const BasePoint& anchor() const { return anchor_; }
  const search::Region& region() const { return region_; }
  // The anchor if these variables exist there, and otherwise the best result at which they do, if there is
  // one.
  BasePoint BaseFor(const std::vector<Index>& variables) const;

  // At most `count` numbers from end to end, or the labels.
  Sweep SweepOf(Index variable, Index count);

  // A line gets intervals, and the others deviations. A triangle's held variables count among those that
  // moved.
  enum class Shape { kLine, kPlane, kTriangle };

  // The model at `points`, which differ from `base` in the `held` variables, as a Survey of types.d.ts. Other
  // variables move as little as the rules allow. A point is blank if it has a NaN, if the rules cannot be
  // met, or if a held variable does not exist there. Nothing if all are blank.

  std::optional<OrderedJson> Survey(Matrix points, const std::vector<Index>& held, const BasePoint& base,
                                    Shape shape) const;

  OrderedJson SweepJson(Index variable, const Sweep& sweep) const;
  // A number or a label, and null for NaN.
  OrderedJson ValueJson(Index variable, double value) const;
  // One of those for each variable, and null for a variable that does not exist at the point.
  OrderedJson PointJson(const Vector& point) const;

 private:
  Sweep SweepOfLabels(Index variable) const;
  bool ExistAt(const std::vector<Index>& variables, const Vector& point) const;
  // Returns the rows that are not blank.
  std::vector<Index> MeetRules(const std::vector<Index>& held, Matrix& points) const;
  // By variable, the values of those that are not `held` and yet differ from `base` at some of the `rows`.
  OrderedJson MovedJson(const Matrix& points, const std::vector<Index>& rows, const std::vector<Index>& held,
                        const Vector& base) const;

  const Subject& subject_;
  search::Region region_;
  BasePoint anchor_;
  // By variable, what is slow to find: the sweep of its labels, or the few values that candidates give it.
  std::map<Index, Sweep> label_sweeps_;
  std::map<Index, std::set<double>> listed_values_;
};

}  // namespace sonde::views
