"use strict";

const viewer = document.getElementById("viewer");
const notice = document.getElementById("notice");
let noticeTimer;

// keepToken spares copying a sign-in's token into "Authorize". It lives only as long as the page.
function keepToken(response) {
  const data = response.body?.data ?? response.body;
  const token = data?.token ?? data?.access_token ?? data?.accessToken;

  // An admin who creates an account gets that account's tokens, and should stay who they are.
  if (response.ok && token && !response.url.endsWith("/api/v1/auth/register")) {
    ui.preauthorizeApiKey("bearer", token);
    notice.textContent = "Signed in. Requests from this page now carry the token.";
    clearTimeout(noticeTimer);
    noticeTimer = setTimeout(() => notice.replaceChildren(), 6000);
  }
  return response;
}

// nginx drops headers with underscores, and the server reads this spelling too.
function spellUserType(request) {
  if (request.headers.user_type) {
    request.headers["User-Type"] = request.headers.user_type;
  }
  return request;
}

// The viewer puts a link inside each operation's button, which a screen reader cannot reach.
// Opening the operation sets the address just the same.
const withoutNestedLinks = ({ React }) => ({
  components: { DeepLink: ({ text }) => React.createElement("span", null, text) },
});

const ui = SwaggerUIBundle({
  domNode: viewer,
  url: viewer.dataset.document,
  deepLinking: true,
  plugins: [withoutNestedLinks],
  displayOperationId: true,
  defaultModelsExpandDepth: -1,
  defaultModelExpandDepth: 3,
  showCommonExtensions: true,
  requestInterceptor: spellUserType,
  responseInterceptor: keepToken,

  // Neither a link nor the viewer itself may make the page talk to another host.
  queryConfigEnabled: false,
  validatorUrl: null,
});
