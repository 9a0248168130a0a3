package org.polgrad.app.page;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import org.polgrad.core.support.Digests;

/**
 * One HTML file with no link to any other. Every text that it is given is escaped, and the only
 * script that may run is the one that sorts a table.
 */
public final class Page {
  private static final String STYLE =
      """
      body{font:15px/1.5 system-ui,sans-serif;color:#1d2430;background:#fff;max-width:1040px;margin:2em auto;padding:0 1em}
      h1{font-size:1.6em;margin-bottom:.2em}h2{font-size:1.15em;margin:1.8em 0 .4em;border-bottom:1px solid #d8dde5}
      p{margin:.4em 0}.warning{background:#fff4dc;padding:.4em .8em}.wide{overflow-x:auto;margin:.9em 0}
      table{border-collapse:collapse;font-variant-numeric:tabular-nums}th,td{padding:.25em .7em;text-align:left;vertical-align:top}
      th{border-bottom:1px solid #9aa3b0}tr:nth-child(even){background:#f4f6f9}.number{text-align:right;white-space:nowrap}
      figure{display:inline-block;vertical-align:top;width:500px;max-width:100%;margin:.6em 16px .6em 0}
      figcaption{font-size:.9em;color:#4c5666}svg{width:100%;font-size:12px}svg text{fill:#39424f}
      .key{font-size:.88em;margin-right:1em;display:inline-block}.key i{display:inline-block;width:.9em;height:.9em;margin-right:.3em;vertical-align:-.1em}
      pre{background:#f4f6f9;padding:1em;overflow-x:auto;font-size:.88em}
      .lead{font-size:1.15em}figure b{display:block;min-height:1.5em}summary{font-size:1.15em;font-weight:bold;margin:1.2em 0 .4em;cursor:pointer}
      .long{max-height:28em;overflow:auto}.long th{position:sticky;top:0;background:#fff}th button{all:unset;cursor:pointer}th button:focus-visible{outline:2px solid}
      th button::after{content:" \\2195";color:#9aa3b0}th[aria-sort=ascending] button::after{content:" \\2191"}th[aria-sort=descending] button::after{content:" \\2193"}
      .bars{display:grid;grid-template-columns:minmax(0,3fr) 2fr auto;gap:.3em .6em;align-items:center;margin:.4em 0;overflow-wrap:anywhere}.bars i{display:block;height:1em;min-width:1px}
      td:first-child{white-space:nowrap}
      @media(max-width:600px){svg{font-size:15px}figure{margin-right:0}td:first-child{white-space:normal}table{font-size:.8em}th,td{padding:.2em .3em}.number{white-space:normal}}
      """;

  /**
   * Sorts by the clicked column: figures from the largest, and text from the start of the alphabet.
   */
  private static final String SORTER =
      """
      for (const head of document.querySelectorAll('.long th')) head.onclick = () => {
        const figures = head.className == 'number', was = head.ariaSort;
        const down = was ? was == 'ascending' : figures, body = head.closest('table').tBodies[0];
        for (const other of head.parentNode.cells) other.ariaSort = null;
        head.ariaSort = down ? 'descending' : 'ascending';
        const text = row => row.cells[head.cellIndex].textContent;
        const figure = row => parseFloat(text(row)) || 0;
        const order = figures ? (a, b) => figure(a) - figure(b) : (a, b) => text(a).localeCompare(text(b), 'en', {numeric: true});
        body.append(...[...body.rows].sort((a, b) => down ? order(b, a) : order(a, b)));
      };
      """;

  private final StringBuilder html = new StringBuilder();
  private boolean sorts;

  public Page(String title) {
    String sorter =
        Base64.getEncoder().encodeToString(Digests.sha256().digest(SORTER.getBytes(UTF_8)));
    html.append("<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">")
        .append("<meta name=\"viewport\" content=\"width=device-width,initial-scale=1\">")
        .append(
            "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src"
                + " 'unsafe-inline'; script-src 'sha256-"
                + sorter
                + "'\">");
    element("title", "", title);
    html.append("<style>").append(STYLE).append("</style></head><body>\n");
    element("h1", "", title);
  }

  static String escape(String text) {
    return text.replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace(">", "&gt;")
        .replace("\"", "&quot;")
        .replace("'", "&#39;");
  }

  public void heading(String text) {
    element("h2", "", text);
  }

  public void paragraph(String text) {
    element("p", "", text);
  }

  public void warning(String text) {
    element("p", "warning", text);
  }

  public void code(String text) {
    element("pre", "", text);
  }

  /**
   * The first row is the header. The columns from the first to the last number given hold figures.
   */
  public void table(List<List<String>> rows, int firstNumber, int lastNumber) {
    table(rows, firstNumber, lastNumber, false);
  }

  /**
   * A table that scrolls, and that a click on a header sorts. All but its first columns hold
   * figures.
   */
  public void sortableTable(List<List<String>> rows, int firstNumber) {
    sorts = true;
    table(rows, firstNumber, Integer.MAX_VALUE, true);
  }

  private void table(List<List<String>> rows, int firstNumber, int lastNumber, boolean sortable) {
    html.append(sortable ? "<div class=\"wide long\">" : "<div class=\"wide\">")
        .append("<table><thead>");
    for (int row = 0; row < rows.size(); row++) {
      html.append("<tr>");
      for (int column = 0; column < rows.get(row).size(); column++) {
        String text = escape(rows.get(row).get(column));
        markup(
            row == 0 ? "th" : "td",
            column >= firstNumber && column <= lastNumber ? "number" : "",
            row == 0 && sortable ? "<button>" + text + "</button>" : text);
      }
      html.append(row == 0 ? "</tr></thead><tbody>" : "</tr>");
    }
    html.append("</tbody></table></div>\n");
  }

  /** A paragraph that stands out. */
  public void lead(String text) {
    element("p", "lead", text);
  }

  /** What is added meanwhile stays hidden until the reader asks for it. */
  public void folded(String title, Runnable content) {
    html.append("<details>");
    element("summary", "", title);
    content.run();
    html.append("</details>\n");
  }

  /** The title says what to see in it. */
  public void figure(String title, Figure figure, String caption) {
    html.append("<figure>");
    element("b", "", title);
    html.append(figure.html());
    element("figcaption", "", caption);
    html.append("</figure>");
  }

  public String html() {
    return html + (sorts ? "<script>" + SORTER + "</script>" : "") + "</body></html>\n";
  }

  private void element(String tag, String style, String text) {
    markup(tag, style, escape(text));
  }

  private void markup(String tag, String style, String inner) {
    String attribute = style.isEmpty() ? "" : " class=\"" + style + "\"";
    html.append("<" + tag + attribute + ">" + inner + "</" + tag + ">\n");
  }

  /** A page is named after the folder that it stands in. */
  public static String titleOf(Path folder) {
    return String.valueOf(folder.toAbsolutePath().normalize().getFileName());
  }
}
