#include <tandem/experiments/formats/graphs/edge_lists/header.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <algorithm>

namespace tandem::experiments {
namespace {

std::string plain_title(std::string_view title) {
  std::string plain = lowered(title);
  std::erase_if(plain, [](char c) { return c == '_' || c == ' ' || c == '.'; });
  return plain;
}

}  // namespace

std::optional<std::size_t> column_titled(const Titles& row, std::string_view title) {
  auto found = std::ranges::find(row, title);
  if (found == row.end()) found = std::ranges::find(row, plain_title(title), plain_title);
  return found == row.end() ? std::nullopt : std::optional<std::size_t>(found - row.begin());
}

std::optional<Ends> named_ends(const Titles& row) {
  for (const char* const pair :
       {"source,target", "source,destination", "from,to", "src,dst", "src,dest", "src,trg",
        "src,tgt", "origin,destination", "node1,node2", "vertex1,vertex2", "id1,id2",
        "fromnodeid,tonodeid", "sourceid,targetid", "fromnode,tonode", "fromid,toid",
        "sourcenode,targetnode", "nodea,nodeb", "subject,object"}) {
    const auto from = column_titled(row, split_list(pair).front());
    const auto to = column_titled(row, split_list(pair).back());
    if (from && to) return Ends(*from, *to);
  }
  return std::nullopt;
}

bool titles_an_attribute(std::string_view title) {
  static const std::vector<std::string_view> known = split_list(
      ",unnamed:0,index,id,edgeid,edge,key,weight,value,count,cost,distance,length,capacity,rating,"
      "score,sign,time,timestamp,ts,t,date,year,type,label,name,relation,interaction,degree,class,"
      "community,group");
  return std::ranges::count(known, plain_title(title)) > 0;
}

bool are_a_pair(std::string_view first, std::string_view second) {
  return !first.empty() && first.size() == second.size() && first.back() + 1 == second.back() &&
         first.starts_with(second.substr(0, second.size() - 1));
}

bool continues_pair(std::string_view first, std::string_view second, std::string_view name) {
  if (first.size() < 2 || !are_a_pair(first, second) ||
      !name.starts_with(first.substr(0, first.size() - 1)))
    return false;
  const std::string_view rest = name.substr(first.size() - 1);
  return parse_integer(first.substr(first.size() - 1)) ? parse_integer(rest).has_value()
                                                       : rest.size() == 1;
}

std::optional<Ends> remaining_ends(const Titles& row) {
  std::vector<std::size_t> others;
  for (std::size_t k = 0; k < row.size(); ++k) {
    if (!titles_an_attribute(row[k])) others.push_back(k);
  }
  if (others.size() != 2) return std::nullopt;
  for (std::size_t k = 0; k < others[1] && !are_a_pair(row[others[0]], row[others[1]]); ++k) {
    if (is_listed(plain_title(row[k]), "id,name,label,key,class,group,community,t"))
      return std::nullopt;
  }
  return Ends(others[0], others[1]);
}

}  // namespace tandem::experiments
