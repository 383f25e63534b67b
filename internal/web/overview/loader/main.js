// Browsers keep this file for two weeks, so it only names the real ones. The dashboard takes no route after an await.
app.store.headerLinks.unshift({ href: "#/overview", icon: "ri-dashboard-3-line", label: "Overview" });
app.routes.superuserOnly("#/overview", async () => (await import("./overview/page.js")).page());
import("./overview/lists.js");
