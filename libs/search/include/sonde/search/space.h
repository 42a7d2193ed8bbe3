#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "sonde/core/matrix.h"
#include "sonde/core/point_set.h"

namespace sonde::search {

// Who chooses a variable, or is held to a constraint, in a bilevel problem.
enum class Level { kLeader, kFollower };

struct Variable {
  enum class Kind { kReal, kInteger, kOrdered, kCategorical, kSequence };

  static Variable Real(std::string name, double lower, double upper, bool log = false);
  static Variable Integer(std::string name, double lower, double upper, bool log = false);
  // One of these numbers, which it sorts.
  static Variable Ordered(std::string name, std::vector<double> values, bool log = false);
  static Variable Categorical(std::string name, std::vector<std::string> labels);
  // Labels of one length, such as "VDGV", which models compare letter by letter. Needs candidates.
  static Variable Sequence(std::string name, std::vector<std::string> labels);

  bool has_labels() const { return kind == Kind::kCategorical || kind == Kind::kSequence; }

  std::string name;
  Kind kind = Kind::kReal;
  // Inclusive, and set for every kind. Equal bounds fix the variable, which then stays out of models.
  double lower = 0;
  double upper = 1;
  // Whether models and designs work on the logarithm.
  bool log = false;
  // Of an ordered variable, increasing.
  std::vector<double> values;
  // Of a categorical variable or a sequence.
  std::vector<std::string> labels;
  // Only for a bilevel goal.
  Level level = Level::kLeader;
};

// Where a search may look. A *point* has one entry for each variable, in the user's units; a label is held
// as its position in `labels`. Its *features* are what models see: a number in [0, 1] for each numeric
// variable that is not fixed, and an indicator for each label or letter. Cheap to copy.
class Space {
 public:
  // Throws InputError, naming the variable, for bounds or choices that make no sense.
  explicit Space(std::vector<Variable> variables);
  // Only the rows of `candidates` may be tried. Equal rows count as one point, the first.
  Space(std::vector<Variable> variables, Matrix candidates);

  // Real variables named x1, x2, ...
  static Space Box(const Vector& lower, const Vector& upper);

  const std::vector<Variable>& variables() const;
  Index dimension() const { return std::ssize(variables()); }
  Index feature_count() const;
  // The variable that each feature comes from.
  const std::vector<Index>& feature_owners() const;

  bool has_candidates() const;
  // Without rows if there are none.
  const Matrix& candidates() const;
  const PointSet& candidate_features() const;
  // The first candidate equal to the point.
  std::optional<Index> FindCandidate(const Vector& point) const;
  // The rows that repeat an earlier one.
  const std::vector<Index>& repeated_candidates() const;

  // The number of different points: infinite with a real variable and no candidates.
  double size() const;
  // Whether the point may be tried: it is a candidate or, without any, each variable can take its value.
  bool Contains(const Vector& point) const;
  // Ignores candidates, and whether a value is whole or among those listed.
  bool IsWithinBounds(const Vector& point) const;

  // Points beyond the bounds are welcome, and get features beyond [0, 1].
  Matrix Encode(const Matrix& points) const;
  // The nearest values that the variables can take, never beyond their bounds. Ignores candidates.
  Matrix Decode(const Matrix& features) const;
  // Turns uniform numbers, a column for each variable, into uniform points. Ignores candidates.
  Matrix FromUniform(const Matrix& uniform) const;

  // This space if it has candidates. Otherwise the same variables with at most `most` candidates: all the
  // points if they are that few, else a grid in up to three variables, else Sobol points.
  Space WithCandidates(Index most) const;

 private:
  struct Data;
  std::shared_ptr<const Data> data_;
};

}  // namespace sonde::search
