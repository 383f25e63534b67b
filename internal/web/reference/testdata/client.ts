// An app's first minute, on types that were generated from the served document.
import createClient from "openapi-fetch";
import type { paths } from "./mobile.js";

export async function signUp(baseUrl: string, phone: string, code: string) {
  const api = createClient<paths>({ baseUrl });
  const params = { header: { user_type: "client" } } as const;

  const registered = await api.POST("/api/auth/register", {
    params,
    body: { phone, password: "jasmine-2026", full_name: "لينا حداد" },
  });
  if (registered.error) throw new Error(registered.error.message);

  const refused = await api.POST("/api/auth/verify", { params, body: { phone, code: "0" } });
  const faulty: string[] = Object.keys(refused.error?.errors ?? {});

  const verified = await api.POST("/api/auth/verify", { params, body: { phone, code } });
  if (verified.error) throw new Error(verified.error.message);

  const profile = await api.GET("/api/profile", { headers: { Authorization: `Bearer ${verified.data.data.token}` } });
  if (profile.error) throw new Error(profile.error.message);
  const { full_name, is_active } = profile.data.data;
  return { status: registered.data.status, faulty, full_name, is_active };
}

// Never run: it shows that the types refuse what the server would.
export async function mistakes(api: ReturnType<typeof createClient<paths>>) {
  // @ts-expect-error the user_type header is missing
  await api.POST("/api/auth/verify", { body: { phone: "0944765432", code: "1" } });
  // @ts-expect-error the password is missing
  await api.POST("/api/auth/login", { params: { header: { user_type: "client" } }, body: { phone: "0944765432" } });

  const { data } = await api.GET("/api/profile");
  // @ts-expect-error a name may be null
  data?.data.full_name.trim();
  // @ts-expect-error only a sign-in has a token
  data?.data.token;
}
