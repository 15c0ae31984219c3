// The lines of a document, and the boxes that look up a client or a product.
django.jQuery(($) => {
  const lookUp = (root) =>
    $(root).find("[data-lookup]").each((_, box) =>
      $(box)
        .select2({
          ajax: { url: box.dataset.lookup, dataType: "json", delay: 200 },
          allowClear: true,
          placeholder: "",
          theme: "admin-autocomplete",
          width: "100%",
        })
        .on("select2:select", ({ params: { data } }) => {
          for (const name of ["description", "unit_price"]) {
            if (data[name]) $(box).closest(".line").find(`[name$=-${name}]`).val(data[name]);
          }
        })
        .on("select2:open", () => document.querySelector(".select2-search__field").focus()),
    );
  lookUp(document);

  $("[data-adds-line]").on("click", () => {
    const template = document.querySelector("[data-lines] template");
    const count = document.querySelector("[name$=-TOTAL_FORMS]");
    template.insertAdjacentHTML("beforebegin", template.innerHTML.replaceAll("__prefix__", count.value++));
    lookUp(template.previousElementSibling);
  });

  $(document).on("click", "[data-removes-line]", ({ target }) => {
    const line = target.closest(".line");
    line.querySelector("[name$=-DELETE]").checked = line.hidden = true;
  });
});
