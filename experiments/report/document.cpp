#include <tandem/experiments/report/document.hpp>
#include <tandem/experiments/text/escapes.hpp>

#include <fmt/format.h>

namespace tandem::experiments::detail {
namespace {

constexpr std::string_view page_head = R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>Tandem report</title>
<style>
body { margin: 2rem auto; padding: 0 1rem; max-width: 84rem; background: white; color: #1a1a1a;
       font: 15px/1.5 system-ui, sans-serif; }
h2 { margin-top: 2.5rem; border-bottom: 1px solid #ccc; }
p, figcaption { max-width: 52rem; overflow-wrap: anywhere; }
a { color: #005a8e; }
h3 { margin: 1.5rem 0 0; overflow-wrap: anywhere; }
details { border-bottom: 1px solid #ccc; }
summary { padding: .6rem 0; font-size: 1.1rem; font-weight: 600; cursor: pointer; }
article p, dl { margin: .3rem 0 0; }
dl { display: grid; grid-template-columns: auto 1fr; gap: .2rem .8rem; }
dt { color: #555; }
dd { margin: 0; overflow-wrap: anywhere; }
.findings { max-width: 52rem; padding-left: 1.3rem; font-size: 1.1rem; overflow-wrap: anywhere; }
.findings li { margin: .4rem 0; }
.findings li:first-child { font-weight: 600; }
.warning { padding-left: .8rem; border-left: 4px solid #b35900; }
footer { margin-top: 2.5rem; color: #555; font-size: 14px; }
article figure { margin-top: .5rem; }
.plots > figure:only-child { grid-column: 1 / -1; }
.plots > figure:only-child img { width: 42rem; }
figure { margin: 1.5rem 0; break-inside: avoid; }
figcaption { margin: .4rem 0; color: #444; font-size: 14px; }
.scroll { overflow: auto; max-height: 90vh; }
table { border-collapse: collapse; border-block: 2px solid; font-size: 13.5px; }
th, td { padding: .15rem .6rem; text-align: left; white-space: nowrap; vertical-align: top; }
th { position: sticky; top: 0; background: white; box-shadow: inset 0 -1px; }
th small { font-weight: normal; }
sub, sup { line-height: 0; }
tbody + tbody { border-top: 1px solid #ccc; }
tbody tr:hover { background: #eef4f8; }
.number { text-align: right; font-variant-numeric: tabular-nums; }
.long { white-space: normal; min-width: 24rem; overflow-wrap: anywhere; }
.plots { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(100%, 25rem), 1fr));
         column-gap: 2rem; }
h2 + .plots { margin-bottom: 2rem; }
img { max-width: 100%; }
@media print { .scroll { overflow: visible; max-height: none; } }
</style>
</head>
<body>
<h1>Tandem report</h1>
)";

/// As an image, a picture can run nothing and clash with no other.
std::string data_address(std::string_view svg) {
  std::string address = "data:image/svg+xml,";
  for (const char c : svg) {
    const auto code = static_cast<unsigned char>(c);
    if (code >= ' ' && code < 0x7F &&
        std::string_view("\"#%&<>").find(c) == std::string_view::npos) {
      address += c;
    } else {
      address += fmt::format("%{:02X}", code);
    }
  }
  return address;
}

std::string html_of(const NamedTable& named) {
  return fmt::format(R"(<figure id="{0}"><figcaption>{1}
<a href="tables/{0}.csv">CSV</a> · <a href="tables/{0}.md">Markdown</a> · <a href="tables/{0}.tex">LaTeX</a></figcaption>
<div class="scroll" tabindex="0">{2}</div></figure>
)",
                     named.name, html_text(named.table.caption), to_html(named.table));
}

std::string html_of(const Figure& figure, const std::map<std::string, std::string>& pictures) {
  const auto picture = pictures.find(figure.name);
  const std::string caption = html_text(figure.caption);
  const std::string sources = fmt::format(
      R"(<a href="plots/{0}.gp">script</a> · <a href="plots/{0}.dat">data</a>)", figure.name);
  if (picture == pictures.end())
    return fmt::format("<figure><figcaption>Not drawn: {}\n{}</figcaption></figure>\n", caption,
                       sources);
  return fmt::format(R"(<figure><img alt="{1}" src="{2}">
<figcaption>{1}
<a href="plots/{0}.svg">SVG</a> · <a href="plots/{0}.pdf">PDF</a> · {3}</figcaption></figure>
)",
                     figure.name, caption, data_address(picture->second), sources);
}

std::string html_of(const Finding& card, const std::map<std::string, std::string>& pictures) {
  std::string facts;
  for (const auto& [label, text, is_formula] : card.facts)
    facts += fmt::format("<dt>{}</dt><dd>{}</dd>\n", label,
                         is_formula ? html_formula(text) : html_text(text));
  return fmt::format(
      "<article><h3>{}</h3>\n{}\n{}</article>\n", html_text(card.title),
      facts.empty() ? "<p>" + html_text(card.sentence) + "</p>" : "<dl>" + facts + "</dl>",
      card.figure ? html_of(*card.figure, pictures) : "");
}

std::string html_of(const Chapter& chapter, const std::map<std::string, std::string>& pictures) {
  std::string body;
  if (!chapter.introduction.empty())
    body += fmt::format("<p>{}</p>\n", html_text(chapter.introduction));
  std::string tables;
  for (const NamedTable& table : chapter.tables) tables += html_of(table);
  body += "<div class=\"plots\">\n";
  for (const Finding& card : chapter.findings) body += html_of(card, pictures);
  for (const Figure& figure : chapter.figures) body += html_of(figure, pictures);
  body += "</div>\n";
  // Cards say what their tables show.
  body += chapter.findings.empty() || tables.empty()
              ? tables
              : fmt::format("<details><summary>Their tables</summary>\n{}</details>\n", tables);
  return chapter.folded ? fmt::format("<details><summary>{}</summary>\n{}</details>\n",
                                      html_text(chapter.title), body)
                        : fmt::format("<h2>{}</h2>\n{}", html_text(chapter.title), body);
}

}  // namespace

std::vector<Figure> Document::figures() const {
  std::vector<Figure> all;
  for (const Chapter& chapter : chapters) {
    for (const Finding& finding : chapter.findings) {
      if (finding.figure) all.push_back(*finding.figure);
    }
    all.insert(all.end(), chapter.figures.begin(), chapter.figures.end());
  }
  return all;
}

std::string html_page(const Document& document,
                      const std::map<std::string, std::string>& pictures) {
  std::string page(page_head);
  page += "<ul class=\"findings\">\n";
  for (const std::string& sentence : document.findings)
    page += fmt::format("<li>{}</li>\n", html_text(sentence));
  page += "</ul>\n";
  for (const std::string& warning : document.warnings)
    page += fmt::format("<p class=\"warning\">{}</p>\n", html_text(warning));
  for (const Chapter& chapter : document.chapters) page += html_of(chapter, pictures);
  return page + fmt::format("<footer><p>{}</p></footer>\n</body>\n</html>\n",
                            html_text(document.provenance));
}

std::string latex_document(const Document& document) {
  std::string body;
  for (const auto& paragraphs : {document.findings, document.warnings, {document.provenance}}) {
    for (const std::string& paragraph : paragraphs) body += latex_text(paragraph) + "\n\n";
  }
  for (const Chapter& chapter : document.chapters) {
    if (!chapter.tables.empty())
      body += fmt::format("\\section*{{{}}}\n", latex_text(chapter.title));
    for (const NamedTable& named : chapter.tables)
      body += fmt::format("{}\n\n\\input{{tables/{}.tex}}\n\n",
                          latex_text(named.for_latex().caption), named.name);
  }
  return fmt::format(R"(% Compile with "pdflatex report.tex" in this folder, twice.
\documentclass{{article}}
\usepackage{{booktabs,longtable}}
\setlength{{\parindent}}{{0pt}}
\setlength{{\parskip}}{{6pt}}
\raggedright
\begin{{document}}
\section*{{Tandem report}}
{}\end{{document}}
)",
                     body);
}

}  // namespace tandem::experiments::detail
