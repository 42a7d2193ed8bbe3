#include "showcase.h"

#include <algorithm>

#include <fmt/format.h>

#include "pages.h"
#include "progress.h"
#include "sonde/core/errors.h"
#include "sonde/core/internal/files.h"
#include "sonde/report/internal/markdown.h"

namespace sonde::repro {
namespace {

constexpr const char* kWrittenBy = "This folder is written by make record. Do not edit it.";

bool IsOurOwn(const ClaimRecord& claim) { return claim.item.starts_with("beyond-"); }

void RequireWhole(const Record& record) {
  for (const ItemRecord& item : record.items) {
    if (!item.notices.empty())
      throw InputError(
          fmt::format("nothing was published, because {} lacks trials: {}", item.id, item.notices[0]));
  }
  for (const ClaimRecord& claim : record.claims) {
    if (claim.verdict == ToString(Verdict::kNotAssessed)) {
      throw InputError(fmt::format("nothing was published, because a claim of {} was not assessed: {}",
                                   claim.item, claim.note));
    }
  }
}

std::string CountTrials(const ClaimRecord& claim) {
  return claim.paper_trials > 0 ? fmt::format("{} ({})", claim.trials, claim.paper_trials)
                                : std::to_string(claim.trials);
}

report::Table VerdictsTable(const Record& record) {
  report::Table table = {.columns = {{"Item"}, {"Claim"}, {"Verdict"}, {"Trials", true}},
                         .note = kClaimsLegend};
  for (const ClaimRecord& claim : record.claims) {
    table.rows.push_back({{.text = claim.item, .link = "#" + claim.item},
                          {claim.claim},
                          {claim.verdict},
                          {CountTrials(claim)}});
  }
  return table;
}

std::string PaperReadme(const Record& record) {
  report::MarkdownPage page(record.provenance.title);
  page.AddParagraph(record.provenance.citation);
  page.AddTable(VerdictsTable(record));
  for (const ItemRecord& item : record.items) {
    page.AddHeading(item.title, item.id);
    if (std::ranges::count(item.files, item.id + ".svg") > 0) page.AddImage({item.title, item.id + ".svg"});
    if (!item.table.columns.empty()) page.AddTable(item.table);
    page.AddParagraph(item.caption);
    for (const ClaimRecord& claim : record.claims) {
      if (claim.item != item.id) continue;
      std::vector<std::string> details = {"Ours: " + claim.ours};
      if (!IsOurOwn(claim)) details.insert(details.begin(), "The paper: " + claim.paper);
      if (!claim.note.empty()) details.push_back(claim.note);
      page.AddEntry(claim.verdict + ":", claim.claim, details);
    }
  }
  page.AddHeading("Provenance");
  page.AddTable(ProvenanceTable(record.provenance));
  page.AddLinks({{"claims.json", "claims.json"}, {"provenance.json", "provenance.json"}});
  page.AddParagraph(kWrittenBy);
  return page.text();
}

std::string Scoreboard(const std::filesystem::path& showcase) {
  report::Table table = {
      .columns =
          {{"Paper"}, {"Its claims"}, {"Ours, beyond it"}, {"On enough trials", true}, {"CPU time", true}},
      .note = fmt::format("Enough trials are {}, or the paper's number if that is smaller.", kEnoughTrials)};
  for (const auto& [name, record] : LoadRecords(showcase)) {
    std::vector<ClaimRecord> theirs, ours;
    for (const ClaimRecord& claim : record.claims) (IsOurOwn(claim) ? ours : theirs).push_back(claim);
    const auto has_enough = [](const ClaimRecord& claim) {
      return claim.trials >= kEnoughTrials || (claim.paper_trials > 0 && claim.trials >= claim.paper_trials);
    };
    table.rows.push_back(
        {{.text = record.provenance.title, .link = name + "/README.md"},
         {CountVerdicts(theirs)},
         {CountVerdicts(ours)},
         {fmt::format("{} of {}", std::ranges::count_if(record.claims, has_enough), record.claims.size())},
         {FormatDuration(record.provenance.cpu_seconds)}});
  }
  report::MarkdownPage page("The papers, reproduced by sonde");
  page.AddParagraph("Each paper's page has its figures, its tables and the evidence for each verdict.");
  page.AddTable(table);
  page.AddParagraph(kWrittenBy);
  return page.text();
}

}  // namespace

void Publish(const Record& record, const std::filesystem::path& folder,
             const std::filesystem::path& showcase) {
  RequireWhole(record);
  const std::filesystem::path own = showcase / record.provenance.paper;
  if (std::filesystem::weakly_canonical(own) == std::filesystem::weakly_canonical(folder))
    throw InputError(
        fmt::format("nothing was published, because '{}' is also the --out folder", own.string()));
  // Only what an earlier record lists is ours to remove.
  for (const ItemRecord& item : LoadRecord(own).value_or(Record()).items)
    std::filesystem::remove(own / std::filesystem::path(item.id + ".svg").filename());
  for (const ItemRecord& item : record.items) {
    for (const std::string& file : item.files) {
      if (file.ends_with(".svg")) WriteFileAtomically(own / file, ReadFile(folder / file));
    }
  }
  SaveRecord(record, own);
  WriteFileAtomically(own / "README.md", PaperReadme(record));
  WriteFileAtomically(showcase / "README.md", Scoreboard(showcase));
}

}  // namespace sonde::repro
