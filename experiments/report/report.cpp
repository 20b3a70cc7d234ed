#include <tandem/experiments/report/claim_cards.hpp>
#include <tandem/experiments/report/findings.hpp>
#include <tandem/experiments/report/formula_tables.hpp>
#include <tandem/experiments/report/generated_files.hpp>
#include <tandem/experiments/report/open_questions.hpp>
#include <tandem/experiments/report/plots/figures.hpp>
#include <tandem/experiments/report/plots/gnuplot.hpp>
#include <tandem/experiments/report/report.hpp>
#include <tandem/experiments/report/run_tables.hpp>
#include <tandem/experiments/report/verdict_tables.hpp>
#include <tandem/experiments/sweep/gaps.hpp>
#include <tandem/experiments/text/errors.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <fmt/format.h>

#include <fstream>
#include <sstream>

namespace tandem::experiments::detail {
namespace {

constexpr const char* no_gnuplot =
    "The plots are not drawn, since gnuplot is not installed; on Debian, install the package "
    "gnuplot-nox, and run 'tandem report' again.";

void write_table(GeneratedFiles& files, const NamedTable& named) {
  const std::string csv = to_csv(named.table);
  // Without the mark, spreadsheets take UTF-8 for a code page.
  const char* const mark = display_width(csv) == csv.size() ? "" : "\xEF\xBB\xBF";
  files.write(fmt::format("tables/{}.csv", named.name), mark + csv);
  files.write(fmt::format("tables/{}.md", named.name), to_markdown(named.table));
  files.write(fmt::format("tables/{}.tex", named.name), to_latex(named.for_latex()));
}

/// gnuplot says nothing when a write fails.
std::string whole_picture(const std::filesystem::path& path, std::string_view ending) {
  std::ostringstream text;
  text << std::ifstream(path, std::ios::binary).rdbuf();
  if (text.view().find(ending) != std::string_view::npos) return text.str();
  throw SystemError(fmt::format("gnuplot did not finish {}; is the disk full?", path.string()));
}

/// The SVG of each, by name. Nothing if there is no gnuplot.
std::optional<std::map<std::string, std::string>> draw(const std::filesystem::path& folder,
                                                       const std::vector<std::string>& names) {
  std::vector<std::string> scripts = names;
  for (std::string& script : scripts) script += ".gp";
  if (!run_gnuplot(folder, scripts)) return std::nullopt;
  std::map<std::string, std::string> pictures;
  for (const std::string& name : names) {
    pictures[name] = whole_picture(folder / (name + ".svg"), "</svg>");
    whole_picture(folder / (name + ".pdf"), "%%EOF");
  }
  return pictures;
}

/// What a reader should know of rows that have passed.
std::vector<std::string> cautions_for(const Runs& rows) {
  std::vector<std::string> cautions;
  const auto caution = [&](const auto& applies, std::string_view text) {
    if (const auto count = std::ranges::count_if(rows, applies); count > 0)
      cautions.push_back(fmt::format("{} of the rows {}", with_commas(count), text));
  };
  caution([](const StoredRecord* row) { return row->bounds_edition() == 1; },
          "were stored by release 0.1.0. Their counts are right, but their lower bounds are weaker "
          "than today's, and two are not proved: that of apsd, and the least calls of a product "
          "whose first factor has fewer rows than the second has columns. Sweep into a new folder "
          "for today's bounds.");
  caution(
      [](const StoredRecord* row) {
        return row->bounds_edition() == 2 && row->text("problem") == "polynomial-values";
      },
      "evaluate polynomials, and were stored by release 0.2.0. Their counts are right, but their "
      "lower bounds count one product too many for each point. Sweep into a new folder for today's "
      "bounds.");
  std::set<std::string> warned;
  for (const StoredRecord* first : rows) {
    if (first->texts("warnings").empty() || !warned.insert(first->text("algorithm")).second)
      continue;
    caution(
        [&](const StoredRecord* row) {
          return row->text("algorithm") == first->text("algorithm") &&
                 !row->texts("warnings").empty();
        },
        fmt::format("of {} came with a warning. For {}, it is that {}.", first->text("algorithm"),
                    first->name(), fmt::join(first->texts("warnings"), "; and that ")));
  }
  return cautions;
}

/// Of sorted runs that differ only in the options of added measures, the first with most measures.
Runs without_repeats(const Runs& runs) {
  Runs kept;
  for (const StoredRecord* run : runs) {
    if (kept.empty() || kept.back()->parameters != run->parameters ||
        kept.back()->digests != run->digests)
      kept.push_back(run);
    if (run->added_sections().size() > kept.back()->added_sections().size()) kept.back() = run;
  }
  return kept;
}

}  // namespace

Report::Report(const std::vector<std::string>& folders, Note note) : note_(std::move(note)) {
  const auto warn = [&](std::string_view warning) {
    warnings_.emplace_back(warning);
    note_(warning);
  };
  rows_ = read_results(folders, warn);
  if (rows_.empty()) {
    refuse("there are no results in {}; run 'tandem sweep SPEC.toml --out DIR' first",
           fmt::join(folders, " or "));
  }
  for (const std::string& gap : gaps_in(folders, rows_)) warn("warning: " + gap);
  for (const std::string& input : arrange(rows_)) {
    warn(
        fmt::format("warning: the input of {} changed between runs; the start of its sha256sum "
                    "tells them apart",
                    input));
  }
  for (const StoredRecord& row : rows_) {
    if (row.passed()) passed_.push_back(&row);
    if (row.ended() && row.flag("verified") != false) answered_.push_back(&row);
  }
  answered_ = without_repeats(answered_);
  distinct_ = without_repeats(passed_);
  std::ranges::copy(cautions_for(passed_), std::back_inserter(warnings_));
  lines_ = lines_of(distinct_);
  claims_ = judge(answered_, lines_);
  headline_ = headline_rows(distinct_);
}

std::vector<std::string> Report::findings() const {
  return main_findings(claims_, headline_, rows_);
}

std::string Report::provenance() const {
  std::set<std::string> versions;
  for (const StoredRecord& row : rows_) versions.insert(row.text("version"));
  return fmt::format(
      "The points were run by Tandem {}, in the model of Chowdhury, Silvestri and Vella, A "
      "Computational Model for Tensor Core Units, arXiv:1908.06649. The unit is √m×√m, and a call "
      "has latency ℓ.",
      fmt::join(versions, " and "));
}

NamedTable Report::table_of_all_runs(const TableChoice& choice) const {
  if (!choice.is_made()) {
    const std::vector<RunColumn> columns = run_columns(passed_);
    return {"runs", run_table(columns), short_run_table(columns)};
  }
  NamedTable runs{"runs", chosen_table(passed_, choice, note_)};
  if (std::ranges::any_of(passed_, [](const auto* row) { return row->has("certificate_skipped"); }))
    runs.printed =
        chosen_table(passed_, {choice.columns, choice.pivot, "*"}, [](std::string_view) {});
  // Whoever asks for a table may never open the page.
  for (const std::string& caution : cautions_for(passed_)) note_("warning: " + caution);
  if (const auto failed = std::ssize(rows_) - std::ssize(passed_); failed > 0) {
    const std::string count = fmt::format("{} of {} points failed, and are left out",
                                          with_commas(failed), with_commas(std::ssize(rows_)));
    note_(fmt::format("warning: {} of the table; the table failures has the causes", count));
    runs.table.caption += " " + count + ".";
    if (runs.printed) runs.printed->caption += " " + count + ".";
  }
  return runs;
}

Document Report::document(const Catalogue& catalogue, const TableChoice& choice) const {
  const NamedTable runs = table_of_all_runs(choice);
  std::vector<std::string> warnings = warnings_;
  const auto warn = [&](std::string_view warning) { note_(warnings.emplace_back(warning)); };
  FigureMaker figures;
  const std::vector<Contest> contests = contests_of(lines_);
  // These come first, so that the plot theorem-N is not that of a variant which misses the bound.
  const std::vector<Finding> holding = cards_of(claims_, true, lines_, figures);
  const std::vector<Finding> failing = cards_of(claims_, false, lines_, figures);
  const bool has_many_cards = holding.size() + failing.size() > 1;
  Document document{
      findings(),
      {},
      {{.title = "Failed points", .tables = {{"failures", failure_table(rows_)}}, .folded = false},
       {.title = "Bounds that fail as stated, or are not settled",
        .introduction = "Below each plot is the count over each bound, which keeps rising if the "
                        "bound is too small. The plots call a corrected bound \"as built\".",
        .findings = failing,
        .folded = false},
       {.title = "I/Os between their two bounds",
        .figures = figures.sandwich(headline_),
        .folded = false},
       {.title = "Bounds that hold", .findings = holding, .folded = false},
       open_questions(rows_, distinct_, lines_),
       {.title = "Headline",
        .tables = {{"headline", headline_table(headline_)}, {"sizes", size_table(passed_)}},
        .folded = has_many_cards},
       formula_chapter(catalogue, distinct_, warn),
       {.title = "Time against I/Os",
        .introduction =
            "A solver is the better the nearer it is to the corner that the two lower bounds make.",
        .figures = figures.corners(headline_, distinct_),
        .folded = has_many_cards},
       {"Policies side by side", "", {{"policies", policy_table(distinct_)}}},
       {"Verdicts",
        "A time bound is judged only along an axis that has five points or more in its range of "
        "validity, over a factor of 16 or more.",
        {{"verdicts", verdict_table(claims_)},
         {"controls", control_table(claims_)},
         {"exponents", exponent_table(claims_)},
         {"transfer", transfer_table(answered_, lines_)},
         {"slopes", slope_table(claims_)}}},
       {"Crossovers",
        "",
        {{"crossovers", crossover_table(contests)}},
        figures.crossovers(contests)},
       {"Cost breakdown",
        "",
        {{"breakdown", breakdown_table(headline_)}},
        figures.breakdown(headline_)},
       {"Time against its bounds",
        "Filled markers are counts. Open markers are bounds, with every constant taken as 1, where "
        "they "
        "apply. Below each plot is the count over each bound, which levels off if the bound is "
        "tight.",
        {},
        figures.times(lines_)},
       {"I/Os against their bounds",
        "The lower bound has a known constant, so no count may be below it. A growth bound has "
        "none.",
        {},
        figures.ios(lines_, false)},
       {"I/Os against M", "", {}, figures.ios(lines_, true)},
       {.title = "All runs", .tables = {runs}, .folded = !choice.is_made()}},
      provenance()};
  document.warnings = warnings;
  for (Chapter& chapter : document.chapters)
    std::erase_if(chapter.tables, [](const NamedTable& named) { return named.table.rows.empty(); });
  std::erase_if(document.chapters, [](const Chapter& chapter) {
    return chapter.tables.empty() && chapter.figures.empty() && chapter.findings.empty();
  });
  return document;
}

std::filesystem::path Report::write(const std::filesystem::path& folder, const Catalogue& catalogue,
                                    const TableChoice& choice) const {
  Document contents = document(catalogue, choice);
  GeneratedFiles files(folder, "report", note_);
  std::vector<std::string> names;
  for (const Chapter& chapter : contents.chapters) {
    for (const NamedTable& table : chapter.tables) write_table(files, table);
  }
  for (const Figure& figure : contents.figures()) {
    const std::string stem = fmt::format("plots/{}", names.emplace_back(figure.name));
    files.write(stem + ".gp", figure.script);
    files.write(stem + ".dat", figure.data);
    files.expect(stem + ".svg");
    files.expect(stem + ".pdf");
  }
  files.write("report.tex", latex_document(contents));

  std::optional<std::map<std::string, std::string>> pictures;
  std::exception_ptr failure;
  try {
    pictures = draw(folder / "plots", names);
    if (!pictures) note_(contents.warnings.emplace_back(no_gnuplot));
  } catch (const SystemError& error) {
    contents.warnings.emplace_back(error.what());
    failure = std::current_exception();
  }
  files.write("report.html",
              html_page(contents, pictures.value_or(decltype(pictures)::value_type())));
  files.finish();
  if (failure) std::rethrow_exception(failure);
  return folder / "report.html";
}

}  // namespace tandem::experiments::detail
