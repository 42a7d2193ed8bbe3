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

bool IsOurOwn(const ClaimRecord& claim) { return claim.paper.starts_with("Not "); }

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
  report::Table table = {.columns = {{"Item"}, {"Claim"}, {"Made by"}, {"Verdict"}, {"Trials", true}},
                         .note = kClaimsLegend};
  for (const ClaimRecord& claim : record.claims) {
    table.rows.push_back({{.text = claim.item, .link = "#" + claim.item},
                          {claim.claim},
                          {IsOurOwn(claim) ? "us" : "the paper"},
                          {claim.verdict},
                          {CountTrials(claim)}});
  }
  return table;
}

std::string PaperReadme(const Record& record) {
  report::MarkdownPage page(record.provenance.title);
  page.AddParagraph(record.provenance.citation);
  std::string source = record.provenance.paper;
  std::ranges::replace(source, '-', '_');
  page.AddLinks(
      {{"What holds, and where we depart from the paper", "../../experiments/" + source + "/README.md"},
       {"All papers", "../README.md"}});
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

report::Table ScoresTable(const std::map<std::string, Record>& records) {
  report::Table table = {
      .columns =
          {{"Paper"}, {"Its claims"}, {"Our own claims"}, {"On enough trials", true}, {"CPU time", true}},
      .note = fmt::format("Enough trials are {}, or the paper's number if that is smaller.", kEnoughTrials)};
  for (const auto& [name, record] : records) {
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
  return table;
}

// The verdicts on the paper's own claims, item by item.
report::Table ItemsTable(const std::string& name, const Record& record) {
  report::Table table = {.columns = {{"Figure or table"}, {"The paper's claims"}}};
  for (const ItemRecord& item : record.items) {
    std::vector<ClaimRecord> claims = record.claims;
    std::erase_if(claims, [&](const ClaimRecord& claim) { return claim.item != item.id || IsOurOwn(claim); });
    table.rows.push_back(
        {{.text = item.title, .link = name + "/README.md#" + item.id}, {CountVerdicts(claims)}});
  }
  return table;
}

std::string Scoreboard(const std::filesystem::path& showcase) {
  const std::map<std::string, Record> records = LoadRecords(showcase);
  report::MarkdownPage page("The papers, reproduced by sonde");
  page.AddParagraph(
      "Each paper's page has its figures, its tables, the evidence for each verdict and the cause of each "
      "failure. A verdict is about our reimplementation, which rests on a substitute or a reconstruction "
      "where its note says so.");
  page.AddLinks({{"How claims are tested", "../docs/experiments.md#claims"}});
  page.AddTable(ScoresTable(records));
  for (const auto& [name, record] : records) {
    page.AddHeading(record.provenance.title);
    page.AddParagraph(record.provenance.citation);
    page.AddTable(ItemsTable(name, record));
  }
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
