// Works out what a report says and shows, and puts the page together.

#include <algorithm>

#include "go_result.h"
#include "report/findings.h"
#include "report/goal_data.h"
#include "report/html.h"
#include "report/letters.h"
#include "report/maps.h"
#include "report/probe.h"
#include "report/sections.h"
#include "report/subject.h"
#include "report/trial_table.h"
#include "sentences.h"
#include "sonde/views/views.h"

namespace sonde::views {
namespace {

// The points of the answer that no trial stands for, such as the untried members of a set.
OrderedJson UntriedAnswerJson(const Subject& subject, const Probe& probe) {
  constexpr Index kMostPoints = 50;
  OrderedJson points = OrderedJson::array();
  if (subject.has_area() || !subject.result.front.empty()) return points;
  for (Index i = 0; i < std::min(subject.answer.points.rows(), kMostPoints); ++i) {
    const Vector point = subject.answer.points.row(i);
    const auto is_same = [&](Index row) { return subject.history.points.row(row) == point.transpose(); };
    if (std::ranges::none_of(EvenSample(subject.history.observed(), subject.history.observed()), is_same))
      points.push_back(probe.PointJson(point));
  }
  return points;
}

// Adds to the findings what needs a model, and returns a Model of types.d.ts.
OrderedJson ExamineModel(const Subject& subject, Findings& findings) {
  findings.checks = CheckModels(subject);
  const std::vector<Index> ranked = RankVariables(subject, findings.checks);
  Probe probe(subject, findings.mixture);
  if (subject.traits.has_levels && subject.result.best)
    findings.replies = TraceReplies(subject, probe, ranked);
  OrderedJson json = {
      {"ranked", ranked},
      {"anchor", {{"name", probe.anchor().name}, {"point", probe.PointJson(probe.anchor().point)}}},
      {"untried", UntriedAnswerJson(subject, probe)},
      {"checks", ChecksJson(subject, findings.checks)},
      {"slices", SlicesJson(subject, probe, ranked)},
      {"planes", PlanesJson(subject, probe, ranked)},
      {"letters", LettersJson(subject)},
      {"replies", findings.replies ? findings.replies->json : OrderedJson::array()}};
  if (const std::optional<Mixture>& mixture = findings.mixture) {
    json["mixture"] = {{"components", mixture->components},
                       {"total", RoundTo(mixture->total, 1e-9 * mixture->total)},
                       {"ruled", mixture->is_ruled},
                       {"triangles", TrianglesJson(subject, probe, *mixture, ranked)}};
  }
  return json;
}

void AddStudy(const Subject& subject, PageContent& page) {
  Findings findings{.mixture = FindMixture(subject), .runners_up = FindRunnersUp(subject)};
  OrderedJson data = {{"name", TextJson(page.name)}, {"goal", GoalJson(subject)}};
  if (WhyNoModel(subject).empty()) data["model"] = ExamineModel(subject, findings);
  findings.progress = CurveOfProgress(subject);
  if (findings.progress) data["progress"] = CurveJson(*findings.progress);

  page.sections = {AnswerSection(subject, findings)};
  if (subject.snapshot.trials.empty()) return;
  if (subject.history.observed() > 0)
    page.sections.insert(page.sections.end(), {PicturesSection(), ModelSection(subject, findings)});
  TrialTable table = TabulateTrials(subject);
  page.sections.push_back(TrialsSection(table));
  if (std::optional<PageSection> failures = FailuresSection(subject)) page.sections.push_back(*failures);
  data["trials"] = std::move(table.json);
  page.data = data.dump();
}

}  // namespace

std::string ReportHtml(study::Study& study, const std::string& name) {
  const study::CheckedProblem& problem = study::StudyAccess::ProblemOf(study);
  const study::Analysis analysis = study::StudyAccess::Analyze(study);
  const study::Result& result = analysis.result;
  PageContent page{name, result.goal, result.go ? DescribeGoEffort(result) : DescribeEffort(result)};
  if (result.go) {
    page.sections = GoSections(problem, result);
  } else {
    AddStudy(Subject(problem, analysis), page);
  }
  return WholePage(page);
}

}  // namespace sonde::views
