#pragma once

#include <set>
#include <string>

#include "outcomes/source.h"

namespace sonde::study {

// Outcomes that come as values by name. This checks them against the problem.
class ListSource : public OutcomeSource {
 public:
  explicit ListSource(const CheckedProblem& problem) : problem_(problem) {}

  Outcome Read(std::size_t row) const final;
  std::vector<std::string> Remarks() const final { return {remarks_.begin(), remarks_.end()}; }

  [[noreturn]] void Refuse(std::size_t row, std::string_view reason) const final;
  void RefuseVariable(std::size_t row, const Fault& fault) const final;
  void RefuseWithoutOutputs(std::size_t row, const std::string& name) const final;

 protected:
  // As it was given.
  virtual Outcome Given(std::size_t row) const = 0;

  const CheckedProblem& problem() const { return problem_; }
  bool IsOutput(const std::string& name) const;
  void Remark(std::string remark) const { remarks_.insert(std::move(remark)); }

 private:
  void TakeOutputs(const Values& given, Outcome& outcome) const;
  // Puts a value that the problem does not name into `part`. A number that is not finite becomes a note, as
  // text.
  void TakeExtra(const std::string& name, const Value& value, Values& part, Outcome& outcome) const;

  const CheckedProblem& problem_;
  mutable std::set<std::string> remarks_;
};

}  // namespace sonde::study
