const heard = document.getElementById("heard");

document.addEventListener("quadrat-drawn", ({ detail }) => {
  heard.textContent = `${detail.tables.sites.rows.length} sites, with the seed ${detail.seed}.`;
});

document.addEventListener("quadrat-estimated", ({ detail }) => {
  heard.textContent = detail.summary[0];
});
