#include "report/sections.h"

#include <algorithm>
#include <map>
#include <string>

#include <fmt/format.h>

#include "go_result.h"
#include "report/headline.h"
#include "report/verdicts.h"
#include "report/words.h"
#include "sentences.h"

namespace sonde::views {
namespace {

std::string NoteElement(const std::string& text) { return TextElement("p", text, R"(class="note")"); }

// A place for the script's pictures, which replace what `html` holds.
std::string PlaceForScript(const std::string& id, const std::string& html = "") {
  return Element("div", html, fmt::format(R"(id="{}")", id));
}

std::string VerdictCard(const std::string& id, const std::string& question, const Verdict& verdict) {
  return Element("div",
                 TextElement("h3", question) + TextElement("p", verdict.gist, R"(class="gist")") +
                     TextElement("p", verdict.reasons),
                 fmt::format(R"(class="card" id="{}")", id));
}

std::string ConcernsCard(const std::vector<std::string>& concerns, const std::string& if_none) {
  if (concerns.empty()) return VerdictCard("attention", "Needs attention", {"Nothing", if_none});
  std::string items;
  for (const std::string& concern : concerns) items += TextElement("li", concern);
  return Element("div", TextElement("h3", "Needs attention") + Element("ul", items),
                 R"(class="card warning" id="attention")");
}

std::string FirstScreen(const std::string& headline, const Verdict& sureness, const Verdict& outlook,
                        const std::string& concerns_html, const std::string& tables_html) {
  return TextElement("p", headline, R"(id="headline")") +
         Element("div",
                 VerdictCard("sureness", "How sure is it?", sureness) +
                     VerdictCard("outlook", "Are more evaluations worth it?", outlook) + concerns_html,
                 R"(class="cards")") +
         Element("div", tables_html, R"(class="tables")");
}

std::string CaptionedTable(const std::string& id, const std::string& heading, const std::string& caption,
                           const AnswerTable& table) {
  return Element(
      "div",
      TextElement("h3", heading) + NoteElement(caption) + TableElement(table.rows) + NoteElement(table.note),
      fmt::format(R"(id="{}")", id));
}

}  // namespace

PageSection AnswerSection(const Subject& subject, const Findings& findings) {
  constexpr std::size_t kMostMembers = 50;
  constexpr std::size_t kMostOfAnArea = 5;
  std::string tables;
  if (subject.result.has_every_output)
    tables = CaptionedTable(
        "details", "In detail", DescribeAnswer(subject.problem, subject.result),
        TabulateAnswer(subject.problem, subject.result, subject.has_area() ? kMostOfAnArea : kMostMembers));
  if (const RunnersUp& runners = findings.runners_up; !runners.rows.empty())
    tables += CaptionedTable("runners-up", "Runners-up", runners.caption, {runners.rows});
  const std::string concerns =
      ConcernsCard(Concerns(subject, findings),
                   subject.result.evaluations > 0 ? "No trial has failed, and no reading is a suspect." : "");
  return {"answer", "Answer",
          FirstScreen(Headline(subject), HowSure(subject, findings), WhetherToGoOn(subject, findings),
                      concerns, tables)};
}

PageSection PicturesSection() {
  return {"search", "Search",
          PlaceForScript("search-pictures",
                         NoteElement("The pictures of this report need scripts, which are off."))};
}

PageSection ModelSection(const Subject& subject, const Findings& findings) {
  if (const std::string reason = WhyNoModel(subject); !reason.empty())
    return {"model", "Model", TextElement("p", reason)};
  const std::string explanation = Prose(
      {"Each result is predicted from all the others. R² is 1 for perfect predictions, and 0 for ones no "
       "better "
       "than the average. About 95% of the results should lie in their intervals.",
       subject.suspects.empty() ? "" : "Suspects are left out.", NoteOnUnchecked(subject, findings.checks)});
  const std::string caveat =
      subject.problem.examples
          ? "The model knows nothing of the hidden rules, so its pictures include points that break them."
          : "";
  return {"model", "Model",
          NoteElement(caveat) +
              PlaceForScript("model-pictures", TextElement("h3", "Which variables matter") +
                                                   TableElement(ImportanceRows(subject, findings.checks))) +
              Element("div",
                      TextElement("h3", "Leave-one-out check of the model") + NoteElement(explanation) +
                          TableElement(CheckRows(subject, findings.checks)),
                      R"(id="check")") +
              PlaceForScript("check-pictures")};
}

PageSection TrialsSection(const TrialTable& table) {
  return {"trials", "Trials",
          PlaceForScript("trial-browser", TableElement(table.rows) + NoteElement(table.note_on_rows)) +
              NoteElement(table.note)};
}

// Trials that failed in the same way share a row.
std::optional<PageSection> FailuresSection(const Subject& subject) {
  constexpr std::size_t kMostRows = 20;
  constexpr Index kMostNamed = 8;
  constexpr std::size_t kLongestExcerpt = 300;
  if (subject.result.failed == 0) return std::nullopt;
  Rows rows = {{"trials", "reason", "end of its messages"}};
  std::map<std::vector<std::string>, std::pair<std::size_t, Index>> row_and_count;
  Index unlisted = 0;
  for (const study::Trial& trial : subject.snapshot.trials) {
    if (trial.state != study::State::kFailed) continue;
    const std::string reason = FirstLine(trial.reason);
    const std::string errors =
        trial.error_output.empty() ? trial.reason.substr(reason.size()) : trial.error_output;
    const std::vector way = {reason.empty() ? std::string("none was given") : reason,
                             errors.substr(errors.size() - std::min(errors.size(), kLongestExcerpt))};
    if (!row_and_count.contains(way) && rows.size() > kMostRows) {
      ++unlisted;
      continue;
    }
    auto& [row, count] = row_and_count.try_emplace(way, rows.size(), 0).first->second;
    if (row == rows.size()) rows.push_back(Joined({""}, way));
    if (++count <= kMostNamed) rows[row][0] += fmt::format("{}{}", count > 1 ? ", " : "", trial.id);
  }
  for (const auto& [way, entry] : row_and_count) {
    if (entry.second > kMostNamed)
      rows[entry.first][0] += fmt::format(" and {} more", Grouped(entry.second - kMostNamed));
  }
  const std::string rest =
      unlisted > 0 ? Quantified(unlisted, "further trial") + " failed in other ways." : "";
  return PageSection{
      "failures", "Failures",
      TableElement(rows) + NoteElement(Prose({rest, "`sonde export --json` lists them all, in full."}))};
}

std::vector<PageSection> GoSections(const study::CheckedProblem& problem, const study::Result& result) {
  const study::GoProgress& go = *result.go;
  const Verdict sureness =
      result.best
          ? Verdict{"Measured once",
                    "The method go has no model, and so no intervals. The follower's reply is the best that "
                    "its search found."}
          : Verdict{"Nothing to be sure of yet"};
  const Verdict outlook = go.ending.empty() ? Verdict{"Probably", "A larger budget takes the search further."}
                                            : Verdict{"No", AsSentence(go.ending)};
  std::vector<std::string> concerns;
  if (go.failed > 0)
    concerns.push_back(
        fmt::format("{} of {} failed.", Grouped(go.failed), Quantified(go.total(), "evaluation")));
  if (result.nearest) concerns.emplace_back("The answer breaks a constraint.");
  const std::string details = CaptionedTable("details", "In detail", DescribeGoAnswer(problem, result),
                                             TabulateAnswer(problem, result, 1));
  return {{"answer", "Answer",
           FirstScreen(GoHeadline(problem, result), sureness, outlook, ConcernsCard(concerns, ""), details)},
          {"groups", "Groups",
           TextElement("p", DescribeGroups(go)) + (go.groups.size() > 1 ? TableElement(GroupRows(go)) : "")}};
}

}  // namespace sonde::views
