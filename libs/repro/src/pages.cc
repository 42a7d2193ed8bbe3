#include "pages.h"

#include <algorithm>
#include <map>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "lists.h"
#include "progress.h"
#include "sonde/core/internal/files.h"
#include "sonde/report/internal/page.h"

namespace sonde::repro {
namespace {

using Style = report::Cell::Style;

Style VerdictStyle(const std::string& verdict) {
  if (verdict == ToString(Verdict::kReproduced)) return Style::kGood;
  if (verdict == ToString(Verdict::kContradicted)) return Style::kBad;
  return verdict == ToString(Verdict::kInconclusive) ? Style::kDoubtful : Style::kPlain;
}

std::string ItemAnchor(const Record& record, const std::string& id) {
  return record.provenance.paper + "-" + id;
}

report::Table ClaimsTable(const Record& record) {
  report::Table table = {
      .columns = {{"Item"}, {"Claim"}, {"Verdict"}, {"The paper"}, {"Ours"}, {"Trials", true}, {"Note"}},
      .note = kClaimsLegend};
  for (const ClaimRecord& claim : record.claims) {
    table.rows.push_back({{.text = claim.item, .link = "#" + ItemAnchor(record, claim.item)},
                          {claim.claim},
                          {claim.verdict, VerdictStyle(claim.verdict)},
                          {claim.paper},
                          {claim.ours},
                          {fmt::format("{} ({})", claim.trials, claim.paper_trials)},
                          {claim.note}});
  }
  return table;
}

// `prefix` leads from the page to the paper's folder.
void AddItem(const ItemRecord& item, const std::filesystem::path& folder, const std::string& prefix,
             report::Page& page) {
  if (!item.is_finished)
    page.AddNotice("Not finished yet. If the run has stopped, the same command continues it.");
  std::vector<report::Link> links;
  for (const std::string& file : item.files) {
    if (!std::filesystem::exists(folder / file)) continue;
    if (file.ends_with(".svg")) page.AddSvg(ReadFile(folder / file));
    links.push_back({file, prefix + file});
  }
  if (!item.table.columns.empty()) page.AddTable(item.table);
  page.AddParagraph(item.caption);
  page.AddLinks(links);
}

void AddPaper(const Record& record, const std::filesystem::path& folder, const std::string& prefix,
              report::Page& page) {
  page.AddParagraph(record.provenance.citation);
  std::vector<std::string> notices;
  for (const ItemRecord& item : record.items) {
    for (const std::string& notice : item.notices) AddOnce(notices, notice);
  }
  for (const std::string& notice : notices) page.AddNotice(notice);
  if (!record.claims.empty()) page.AddTable(ClaimsTable(record));
  for (const ItemRecord& item : record.items) {
    page.AddHeading(item.title, ItemAnchor(record, item.id));
    AddItem(item, folder, prefix, page);
  }
  page.AddHeading("Provenance");
  page.AddTable(ProvenanceTable(record.provenance));
  page.AddLinks({{"claims.json", prefix + "claims.json"}, {"provenance.json", prefix + "provenance.json"}});
}

}  // namespace

report::Table ProvenanceTable(const Provenance& run) {
  report::Table table = {
      .columns = {{"Command"}, {run.command}},
      .rows = {{{"Profile and seed"}, {fmt::format("{}, {}", run.profile, run.seed)}},
               {{"Date"}, {run.date}},
               {{"Commit"}, {run.commit}},
               {{"Build"}, {run.build_flags}},
               {{"Processor"}, {fmt::format("{}; threads: {}", run.processor, run.threads)}},
               {{"Trials"},
                {fmt::format("{} computed, {} reused, {} skipped, {} failed", run.trials_computed,
                             run.trials_reused, run.trials_skipped, run.trials_failed)}},
               {{"CPU time of the trials"}, {FormatDuration(run.cpu_seconds)}}}};
  for (const std::string& credit : run.data_credits) table.rows.push_back({{"Data"}, {credit}});
  return table;
}

std::string CountVerdicts(const std::vector<ClaimRecord>& claims) {
  std::vector<std::string> parts;
  for (const Verdict verdict :
       {Verdict::kReproduced, Verdict::kContradicted, Verdict::kInconclusive, Verdict::kNotAssessed}) {
    const auto count = std::ranges::count(claims, ToString(verdict), &ClaimRecord::verdict);
    if (count > 0) parts.push_back(fmt::format("{} {}", count, ToString(verdict)));
  }
  return parts.empty() ? "none" : fmt::format("{}", fmt::join(parts, ", "));
}

void WritePaperPage(const Record& record, const std::filesystem::path& folder) {
  report::Page page(record.provenance.title);
  AddPaper(record, folder, "", page);
  WriteFileAtomically(folder / "index.html", page.Html());
}

void WriteOverview(const std::string& profile, const std::filesystem::path& folder) {
  const std::map<std::string, Record> records = LoadRecords(folder);
  report::Table scores = {.columns = {{"Paper"}, {"Items finished", true}, {"Claims"}, {"Own page"}}};
  for (const auto& [name, record] : records) {
    const auto finished = std::ranges::count(record.items, true, &ItemRecord::is_finished);
    scores.rows.push_back({{.text = record.provenance.title, .link = "#" + name},
                           {fmt::format("{} of {}", finished, record.items.size())},
                           {CountVerdicts(record.claims)},
                           {.text = name, .link = name + "/index.html"}});
  }
  report::Page page(fmt::format("The papers, reproduced by sonde: {} profile", profile));
  page.AddTable(scores);
  for (const auto& [name, record] : records) {
    page.AddHeading(record.provenance.title, name);
    AddPaper(record, folder / name, name + "/", page);
  }
  WriteFileAtomically(folder / "index.html", page.Html());
}

}  // namespace sonde::repro
